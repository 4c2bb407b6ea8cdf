# camprofile apply examples/long-exposure.yaml --device examples/cameras/example-sensor.txt
description: A sensor's exposure, longer than its usual frame
match:
  kind: subdev
  name: example-sensor *
controls:
  # Out of range until the blanking has lengthened the frame. The order here does not matter.
  exposure: 4000
  vertical_blanking: 3000
  analogue_gain: 64
