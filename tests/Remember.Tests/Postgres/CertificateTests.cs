using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Remember.Tests.Postgres;

public sealed class CertificateTests() : PostgresTest(new PostgresServer())
{
    [Fact]
    public void With_sslmode_require_the_server_is_checked_against_a_root_certificate_that_exists()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var otherKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        Server.Put("server.key", key.ExportPkcs8PrivateKeyPem());
        Server.Put("server.crt", SelfSigned(key));
        Server.Put("other.crt", SelfSigned(otherKey));
        Server.Put("postgresql.auto.conf", "ssl = on");
        Server.Stop();
        Server.Start();

        Assert.Empty(Connect("require", "server.crt"));
        Fails(ErrorId.InvalidOption, () => Connect("require", "missing.crt"));
        Assert.All([("require", "other.crt"), ("verify-ca", "other.crt"), ("verify-full", "server.crt")], refused =>
            Assert.Contains(
                "certificate was not accepted",
                Fails(ErrorId.StoreUnavailable, () => Connect(refused.Item1, refused.Item2)).Message,
                StringComparison.Ordinal));
    }

    public override void Dispose()
    {
        base.Dispose();
        Server.Dispose();
    }

    private static string SelfSigned(ECDsa key)
    {
        using var certificate = new CertificateRequest("CN=db.example.test", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        return certificate.ExportCertificatePem();
    }

    /// <summary>Gives the warnings.</summary>
    private List<string> Connect(string mode, string root)
    {
        string uri = $"postgres://remember:{Server.Password}@127.0.0.1:{Server.Port}/postgres"
            + $"?sslmode={mode}&sslrootcert={Uri.EscapeDataString(Path.Join(Server.Data, root))}";
        var caller = new Stoppable(CancellationToken.None);
        Open(("ConnectionString", uri)).Brain.Verify(caller);
        return caller.Warnings;
    }
}
