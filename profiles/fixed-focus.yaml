# For a 3D printer, a document camera or a desk: the lens stays where it is put.
# Extend this, and change focus_absolute until the picture is sharp. On most webcams 0% is far away.
description: Autofocus off, with the lens at a fixed distance
match: any
controls:
  focus_automatic_continuous: { value: off, optional: true }
  focus_absolute: { value: 10%, optional: true }
