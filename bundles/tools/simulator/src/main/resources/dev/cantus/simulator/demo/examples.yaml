# What the example applications publish. A master learns this from them; a bus with none needs it written down.
format: 1
bus:
  timing: calendar
  host-latency: 1ms
nodes: [gateway]
channels:
  drive/speed:     {class: hrt, publisher: gateway, bytes: 2, period: 20ms}
  scale/door-open: {class: hrt, publisher: gateway, bytes: 1, min-interval: 100ms}
  scale/pack-done: {class: srt, publisher: gateway, bytes: 2, deadline: 50ms, expiry: 1s}
  scale/batch-log: {class: nrt, publisher: gateway, bytes: 1024, attributes: {recipe: muesli}}
