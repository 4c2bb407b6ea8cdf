# camprofile apply examples/desk.yaml --device examples/cameras/example-webcam.txt
description: A desk camera that neither hunts for focus nor pumps its exposure
extends: common/warm-look.yaml
match:
  name: Example Webcam
controls:
  auto_exposure: manual
  exposure_time_absolute: 300 # in units of 100 µs
  focus_automatic_continuous: off
  focus_absolute: 30
  power_line_frequency: 50 Hz
  brightness: 55%
  zoom_absolute: { value: 120, optional: true, tolerance: 2 }
scenes:
  night: { gain: 200, exposure_time_absolute: 600 }
