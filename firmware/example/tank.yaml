# The two streams of the tank that its microcontroller uses. `cantus header tank.yaml > tank.h` turns them into C.
format: 1
bus: {bitrate: 500k, cycle: 10ms}
nodes: [gateway, tank]
channels:
  tank/level:
    class: hrt
    publisher: tank
    period: 50ms
    deadline: 40ms
    fields: {level: float32 l, state: enum(LOW|NORMAL|HIGH)}
  tank/valve:
    class: hrt
    publisher: gateway
    period: 50ms
    deadline: 40ms
    after: tank/level
    fields: {opening: uint16 *0.01 ..100 %}
