description: The room's light, which every camera shares
controls:
  power_line_frequency: 50 Hz
  white_balance_automatic: off
  white_balance_temperature: 5600
  auto_exposure: manual
  exposure_time_absolute: 200
  gain: 16
scenes:
  evening: { white_balance_temperature: 3200, gain: 64 }
