description: No flicker under lamps on 50 Hz mains
match: any
controls:
  power_line_frequency: { value: 50 Hz, optional: true }
