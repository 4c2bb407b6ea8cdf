description: No flicker under lamps on 60 Hz mains
match: any
controls:
  power_line_frequency: { value: 60 Hz, optional: true }
