TakenAt: 2004-05-07T01:00:00Z
TakenSrc: meta
UID: p007
Type: image
Title: The quay
Caption: Porters rest outside a café
Year: 2004
Month: 5
Day: 6
Details:
  Keywords: porters, docks
