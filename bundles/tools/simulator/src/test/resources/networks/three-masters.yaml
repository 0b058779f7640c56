format: 1
bus: {bitrate: 500k, cycle: 10ms, hard-window: 1ms, host-latency: 1ms, abortable: false}
nodes: [m0, m1, m2, drive, panel]
masters: [m0, m1, m2]
channels:
  drive/speed: {class: hrt, publisher: drive, bytes: 8, period: 40ms}
  drive/position: {class: hrt, publisher: drive, bytes: 8, period: 40ms}
  panel/setpoint: {class: hrt, publisher: panel, bytes: 8, period: 40ms}
  panel/lamp: {class: hrt, publisher: panel, bytes: 8, period: 80ms}
