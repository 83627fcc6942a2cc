using System.Net;
using Npgsql;
using Remember.Postgres;

namespace Remember.Tests.Postgres;

/// <summary>None of these connects to anything.</summary>
public sealed class SettingsTests
{
    [Theory]
    [InlineData("Host=db;Database=ops;Username=me;Password=hunter2", "postgresql://db:5432/ops")]
    [InlineData("Server=one, two:6000,[::1],::1;Port=7;User ID=me;Pwd='hunter2'", "postgresql://one:7,two:6000,[::1]:7,::1:7/me")]
    [InlineData("Host=/run/my db;Database=ops;Password=hunter2", "postgresql:///run/my db:5432/ops")]
    [InlineData("postgres://me:hunter%32@db:6000/o%20ps", "postgresql://db:6000/o ps")]
    [InlineData("postgres://me:hunter2@[::1]:6000/ops", "postgresql://[::1]:6000/ops")]
    [InlineData("postgres://me:hunter2@/ops?host=::1,db&port=1,", "postgresql://[::1]:1,db:5432/ops")]
    [InlineData("postgresql://one,[::1]:7?user=me&password=hunter2&dbname=ops", "postgresql://one:5432,[::1]:7/ops")]
    public void The_address_names_the_servers_and_the_database(string given, string address)
    {
        Assert.Equal(address, PostgresSettings.Address(Read(given)));
        Assert.Equal("hunter2", Read(given).Password);
    }

    [Theory]
    [InlineData("hunter2")]
    [InlineData("Host=db;Password=a;hunter2")]
    [InlineData("Host=db;Password=a;hunter2=b")]
    [InlineData("Host=db;Password='hunter2")]
    [InlineData("Host=db;Port=hunter2")]
    [InlineData("Host=db;SSL Mode=hunter2")]
    [InlineData("Host=db;Username=me Password=hunter2")]
    [InlineData("host=db user=me password=hunter2")]
    [InlineData("Host=me:hunter2@db")]
    [InlineData("postgres://me:hunter2")]
    [InlineData("postgres://me:a@hunter2@db/ops")]
    [InlineData("postgres://me:1/hunter2@db")]
    [InlineData("postgres://db?hunter2=a")]
    [InlineData("postgres://me:hunter2@db?sslmode=")]
    [InlineData("postgres://db?keepalives_idle=hunter2")]
    [InlineData("postgres://db?password=a&hunter=2")]
    [InlineData("postgres://me:1/a?hunter=2@db")]
    [InlineData("postgres://db?password=hunter@2")]
    [InlineData("mysql://me:hunter2@db/ops?a=b")]
    public void A_malformed_connection_string_is_refused_without_being_shown(string given) =>
        Assert.DoesNotContain(
            "hunter", Fails(ErrorId.InvalidOption, () => Read(given)).ToString(), StringComparison.OrdinalIgnoreCase);

    [Fact]
    public void The_environment_fills_in_what_the_connection_string_leaves_out()
    {
        var settings = Read(
            "Server=given",
            ("PGHOST", "other"), ("PGPORT", "7"), ("PGDATABASE", "ops"), ("PGUSER", "me"), ("PGSSLMODE", "verify-full"));

        Assert.Equal("postgresql://given:7/ops", PostgresSettings.Address(settings));
        Assert.Equal(("me", SslMode.VerifyFull), (settings.Username, settings.SslMode));
        Assert.Contains(
            "PGPORT", Fails(ErrorId.InvalidOption, () => Read("Host=db", ("PGPORT", "x"))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void No_server_is_guessed() =>
        Assert.Contains("PGHOST", Fails(ErrorId.InvalidOption, () => Read(null)).Message, StringComparison.Ordinal);

    [Fact]
    public void Settings_for_TLS_and_several_hosts_pass_through()
    {
        var settings =
            Read("postgres://a,b/ops?sslmode=verify-full&sslcert=me.pem&connect_timeout=3&target_session_attrs=prefer-standby");

        Assert.Equal((SslMode.VerifyFull, "me.pem", 3), (settings.SslMode, settings.SslCertificate, settings.Timeout));
        Assert.Equal("prefer-standby", settings.TargetSessionAttributes);
        Assert.Equal("primary", Read("Host=a,b").TargetSessionAttributes);
    }

    [Theory]
    [InlineData("postgres://db?keepalives_idle=7&keepalives_interval=8&keepalives_count=4&tcp_user_timeout=9000", true, 7, 8)]
    [InlineData("Host=db;keepalives=0;keepalives_idle=0", false, 15, 5)]
    [InlineData("Host=/run/postgresql;keepalives_idle=7", false, 0, 0)]
    public void The_keepalives_of_libpq_become_those_of_Npgsql(string given, bool isOn, int idle, int interval)
    {
        var settings = Read(given);

        Assert.Equal((isOn, idle, interval), (settings.TcpKeepAlive, settings.TcpKeepAliveTime, settings.TcpKeepAliveInterval));
    }

    [Fact]
    public void With_sslmode_require_a_root_certificate_is_looked_for_where_libpq_looks()
    {
        var home = Directory.CreateTempSubdirectory("remember-");
        string folder = home.CreateSubdirectory(OperatingSystem.IsWindows() ? "postgresql" : ".postgresql").FullName;
        string standard = Path.Join(folder, "root.crt"), named = Path.Join(folder, "named.crt");
        (SslMode, string?) With(string mode, string variable)
        {
            var settings = Read(
                "Host=db", ("PGSSLMODE", mode), ("PGSSLROOTCERT", variable), ("HOME", home.FullName), ("APPDATA", home.FullName));
            return (settings.SslMode, settings.RootCertificate);
        }

        try
        {
            Assert.Equal((SslMode.Require, null), With("require", ""));
            Assert.Equal((SslMode.VerifyFull, null), With("verify-ca", ""));
            File.WriteAllText(standard, "");
            Assert.Equal((SslMode.VerifyCA, standard), With("require", ""));
            Assert.Contains(named, Fails(ErrorId.InvalidOption, () => With("require", named)).Message, StringComparison.Ordinal);
            File.WriteAllText(named, "");
            Assert.Equal((SslMode.VerifyCA, named), With("require", named));
            Assert.Equal((SslMode.Prefer, named), With("prefer", named));
            Fails(ErrorId.InvalidOption, () => With("require", "system"));
        }
        finally
        {
            home.Delete(recursive: true);
        }
    }

    [Fact]
    public void A_credential_replaces_the_user_and_the_password()
    {
        static NpgsqlConnectionStringBuilder With(object credential) => PostgresSettings.From(
            Options(null, ("ConnectionString", "Host=db;Username=a;Password=b"), ("Credential", credential)),
            TimeSpan.Zero,
            _ => null);

        var settings = new NpgsqlConnectionStringBuilder(With(new NetworkCredential("me", "a;b='c\"", "corp")).ConnectionString);

        Assert.Equal((@"corp\me", "a;b='c\""), (settings.Username, settings.Password));
        Assert.DoesNotContain("hunter2", Fails(ErrorId.InvalidOption, () => With("hunter2")).Message, StringComparison.Ordinal);
    }

    private static NpgsqlConnectionStringBuilder Read(string? given, params (string Name, string Value)[] environment) =>
        PostgresSettings.From(
            Options(null, ("ConnectionString", given)), TimeSpan.FromSeconds(30), environment.ToDictionary().GetValueOrDefault);
}
