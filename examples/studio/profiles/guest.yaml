description: The guest's camera, which is further from the window
extends: common/seated.yaml
match:
  usb: 1209:0001
  serial: GUEST02
controls:
  brightness: 55%
  gain: 32
scenes:
  evening: { gain: 80 }
