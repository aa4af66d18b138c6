- id: smafc-fmt
  name: smafc fmt
  description: Lay .song files out in the standard way.
  entry: smafc fmt
  language: python
  files: (?i)\.song$
- id: smafc-check
  name: smafc check
  description: Check every song of the projects that hold the changed files.
  entry: smafc check --projects
  language: python
  files: (?i)\.song(\.j2)?$|smafc\.yaml$
  require_serial: true
