description: A camera on somebody who sits at the desk
extends: room.yaml
controls:
  focus_automatic_continuous: off
  focus_absolute: 30
on_drift: correct
