description: Looks down on the table. It has no serial number, so it goes by its port.
extends: common/room.yaml
match:
  usb: 1209:0002
  port: 1-3
controls:
  focus_automatic_continuous: off
  focus_absolute: 60
  zoom_absolute: 100
scenes:
  close-up: { zoom_absolute: 220, focus_absolute: 75 }
