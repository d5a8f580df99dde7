# Both hooks check the whole project, since a change to one file can break a caller in another.
- id: horntype
  name: horntype
  description: Find the goals of a Prolog program that cannot work. Builds horntype on first use.
  entry: horntype check
  language: python
  files: &files '\.(pl|pro|prolog|plt)$|(^|/)horntype(\.toml|-baseline\.json)$'
  pass_filenames: false

- id: horntype-system
  name: horntype
  description: The same, with the horntype that is on the PATH.
  entry: horntype check
  language: system
  files: *files
  pass_filenames: false
