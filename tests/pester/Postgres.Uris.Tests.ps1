BeforeDiscovery { . $PSScriptRoot/Support.ps1 }
BeforeAll { . $PSScriptRoot/Support.ps1 }

# There are two servers, on the ports ONE and TWO, with their sockets in the folder SOCKET. Nothing listens on SHUT.
Describe 'A URI that psql takes' -Tag ChildProcess -Skip:(-not $env:REMEMBER_TEST_POSTGRES -or $IsWindows) {
    BeforeAll {
        $sockets = [IO.Directory]::CreateTempSubdirectory('remember-')
        $sockets.UnixFileMode = 0b111111111
        $servers = 1, 2 | ForEach-Object { New-PostgresServer "unix_socket_directories = '$sockets'" }
        $question = "SELECT current_setting('port') || ' ' || current_database()"
        foreach ($server in $servers) {
            $uri = "postgresql://remember:$($server.Password)@127.0.0.1:$($server.Port)"
            psql $uri/postgres --quiet --command "CREATE ROLE me SUPERUSER LOGIN PASSWORD 'p?&w'" `
                --command 'CREATE DATABASE ops' --command 'CREATE DATABASE me'
            foreach ($database in 'ops', 'me') {
                $store = New-MemoryStore Postgres -Option @{ ConnectionString = "$uri/$database" }
                Set-Memory where "$($server.Port) $database" -Store $store
                Close-MemoryStore $store
            }
        }
        $shut = [Remember.Tests.Postgres.PostgresServer]::FreePort()
        function Expand([string] $Text) {
            $Text -creplace 'ONE', $servers[0].Port -creplace 'TWO', $servers[1].Port -creplace 'SHUT', $shut `
                -creplace 'SOCKET', [uri]::EscapeDataString($sockets) -creplace 'FOLDER', $sockets
        }
        function Ask-Psql { psql $env:REMEMBER_HOME --no-psqlrc --tuples-only --no-align --command $question }
        $usualHome = $env:REMEMBER_HOME
    }

    # A port that gets lost then leads to the second server, and not to one on this machine's usual port.
    BeforeEach { $env:PGPORT, $env:PGPASSWORD = $servers[1].Port, 'p?&w' }
    AfterEach { Remove-Item env:PG*; $env:REMEMBER_HOME = $usualHome }
    AfterAll {
        $null = Get-MemoryStore
        $servers.Dispose()
        $sockets.Delete($true)
    }

    It 'reaches the same server: <_>' -ForEach @(
        'me@SOCKET:ONE/ops'
        'me@localhost:ONE/ops?host=FOLDER'
        'me@127.0.0.1:TWO/ops?port=ONE'
        'me@/ops?host=127.0.0.1,127.0.0.1&port=SHUT,ONE'
        'me@/ops?port=ONE,TWO&host=FOLDER,127.0.0.1'
        'me@127.0.0.1:SHUT,SOCKET:ONE/ops'
        'me@:ONE/ops?host=SOCKET'
        'me@127.0.0.1:ONE/nowhere?dbname=ops&'
        'me:p?&w@127.0.0.1:ONE'
        '127.0.0.1:ONE?user=me&password=p%3F%26w&fallback_application_name=tool'
        'me@127.0.0.1:ONE/ops?connect_timeout=3600'
        'me@127.0.0.1:ONE/ops?connect_timeout=-1&application_name=&krbsrvname=postgres&sslcompression=0&sslsni=1'
        'me@127.0.0.1:ONE/ops?%61pplication_name=me@work&client_encoding=LATIN1&options=-c%20work_mem%3D8MB&gssencmode=disable'
        'me@127.0.0.1:ONE/ops?ssl=true&sslmode=disable&keepalives=1&keepalives_idle=9&keepalives_count=4&tcp_user_timeout=9000'
    ) {
        $env:REMEMBER_HOME = Expand "postgresql://$_"
        $reached = Ask-Psql
        $reached | Should -BeLike "$($servers[0].Port) *"
        Get-Memory where -ErrorAction Stop | Should -Be $reached
    }

    It 'takes a list of ports from the environment' {
        $env:REMEMBER_HOME, $env:PGHOST, $env:PGPORT = 'postgresql://me@/ops', '127.0.0.1,127.0.0.1', (Expand 'SHUT,ONE')
        Get-Memory where -ErrorAction Stop | Should -Be (Ask-Psql)
    }

    It 'demands encryption with ssl=true' {
        $env:REMEMBER_HOME = Expand 'postgresql://me@127.0.0.1:ONE/ops?ssl=true'
        "$(Ask-Psql 2>&1)" | Should -BeLike '*server does not support SSL*'
        { Get-Memory where -ErrorAction Stop } | Should -Throw '*No SSL enabled connection*'
    }

    It 'is refused by name if Npgsql cannot do it: <_>' -ForEach @(
        'hostaddr=127.0.0.1', 'sslcrl=revoked.pem', 'requirepeer=postgres', 'ssl_min_protocol_version=TLSv1.3'
    ) {
        $env:REMEMBER_HOME = Expand "postgresql://me@127.0.0.1:ONE/ops?password=p%3F%26w&$_"
        Ask-Psql | Should -Not -BeNullOrEmpty
        $refusal = { Get-Memory where -ErrorAction Stop } | Should -Throw "*REMEMBER_HOME*$($_.Split('=')[0]) is not*" -PassThru
        "$refusal" | Should -Not -Match 'Host=|%3F|p\?&w'
    }

    It 'is refused if <Name> leads psql to another server' -ForEach @(
        @{ Name = 'PGSERVICE'; Value = 'first' }
        @{ Name = 'PGHOSTADDR'; Value = '127.0.0.1' }
    ) {
        Set-Content $TestDrive/services.conf (Expand "[first]`nport=ONE")
        $env:REMEMBER_HOME, $env:PGSERVICEFILE = (Expand 'postgresql://me@SOCKET/ops'), "$TestDrive/services.conf"
        Set-Item env:$Name $Value
        Ask-Psql | Should -Not -BeNullOrEmpty
        { Get-Memory where -ErrorAction Stop } | Should -Throw "*$Name*"
    }

    It 'is refused if its root certificate is missing, as by a mistake in the path' {
        $run = Invoke-Scheduled (Expand ("`$env:REMEMBER_HOME = 'postgresql://me@127.0.0.1:ONE/ops?sslmode=require&" +
                "sslrootcert=FOLDER/ca.pem'; Get-Memory where"))
        $run | Assert-Ended 'ca.pem was not found'
    }
}
