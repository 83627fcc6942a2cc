# The settings that the tool ships with. A user, a machine or an environment variable can override each one.
@{
    window = @{ hours = 2 }
    notify = @{ uri = 'https://chat.example.test/hook' }
}
