# What the example applications publish. A master learns this from them; a bus with none needs it written down.
format: 1
bus:
  timing: calendar
  host-latency: 1ms
nodes: [gateway]
channels:
  tank/level:  {class: hrt, publisher: gateway, period: 50ms, fields: {level: float32 l, state: enum(LOW|NORMAL|HIGH)}}
  tank/valve:  {class: hrt, publisher: gateway, period: 50ms, fields: {opening: uint16 *0.01 %}}
  tank/alarm:  {class: hrt, publisher: gateway, min-interval: 100ms, fields: {raised: bool}}
  tank/target: {class: srt, publisher: gateway, deadline: 100ms, fields: {level: float32 0..1000 l}}
  tank/log:    {class: nrt, publisher: gateway, bytes: 200}
  cantus/call/tank/recipe:  {class: nrt, publisher: gateway, bytes: 65544}
  cantus/reply/tank/recipe: {class: nrt, publisher: gateway, bytes: 65544}
