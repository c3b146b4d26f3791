"""The publishers that cliots asks by name, and the data that ship with it."""
