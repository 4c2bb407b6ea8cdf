description: The host's camera. Only its serial number tells it from the guest's.
extends: common/seated.yaml
match:
  usb: 1209:0001
  serial: HOST01
controls:
  brightness: 50%
