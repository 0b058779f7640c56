# A chain in linear time: each revolution starts at top dead centre, and the phases stretch as the engine slows.
format: 1
bus:
  bitrate: 1M
  timing: chained
  host-latency: 50us
chain:
  start: crank/tdc
  tick: speed
nodes: [crank, injector, ignition]
channels:
  crank/tdc:      {class: hrt, publisher: crank, bytes: 0, min-interval: 10ms}
  injector/open:  {class: hrt, publisher: injector, bytes: 2, period: 10ms, phase: 1ms, attributes: {unit: us}}
  ignition/spark: {class: hrt, publisher: ignition, bytes: 2, period: 10ms, phase: 4ms}
  ignition/knock: {class: hrt, publisher: ignition, bytes: 4, period: 10ms, phase: 6ms}
scenario:
  - {at: 1s, change: crank/tdc, min-interval: 40ms}
