# Extend this, and set the exposure, gain and colour temperature for your own lights.
description: A picture that does not change by itself, for constant lighting
match: any
controls:
  auto_exposure: { value: manual, optional: true }
  # 1/50 s: a whole number of flicker cycles on 50 Hz mains. Use 1/60 on 60 Hz.
  exposure_time_absolute: { value: 200, optional: true }
  exposure_dynamic_framerate: { value: off, optional: true }
  white_balance_automatic: { value: off, optional: true }
  white_balance_temperature: { value: 50%, optional: true }
  focus_automatic_continuous: { value: off, optional: true }
  backlight_compensation: { value: min, optional: true }
on_drift: correct
