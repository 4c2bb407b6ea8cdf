description: A piece for other profiles to extend
controls:
  white_balance_automatic: off
  white_balance_temperature: 5200
  saturation: 110
