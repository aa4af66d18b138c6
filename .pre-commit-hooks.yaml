- id: smafc-fmt
  name: smafc fmt
  description: Lay .song files out in the standard way.
  entry: smafc fmt
  language: python
  files: (?i)\.song$
- id: smafc-check
  name: smafc check
  description: Check every song of the project in smafc.yaml.
  entry: smafc check
  language: python
  files: (?i)\.song(\.j2)?$|smafc\.yaml$
  pass_filenames: false
