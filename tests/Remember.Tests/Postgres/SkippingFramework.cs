using Xunit.Abstractions;
using Xunit.Sdk;

[assembly: TestFramework("Remember.Tests.Postgres.SkippingFramework", "Remember.Tests")]

namespace Remember.Tests.Postgres;

/// <summary>Marks a class whose tests, inherited ones too, are reported as skipped on a machine without PostgreSQL.</summary>
[AttributeUsage(AttributeTargets.Class)]
[TraitDiscoverer("Remember.Tests.Postgres.NeedsPostgresTrait", "Remember.Tests")]
public sealed class NeedsPostgresAttribute : Attribute, ITraitAttribute;

/// <summary>Lets a filter leave those tests out: Needs!=Postgres.</summary>
public sealed class NeedsPostgresTrait : ITraitDiscoverer
{
    public IEnumerable<KeyValuePair<string, string>> GetTraits(IAttributeInfo traitAttribute) => [new("Needs", "Postgres")];
}

/// <summary>xunit, but for <see cref="NeedsPostgresAttribute"/>: on its own it can skip only a method at a time.</summary>
public sealed class SkippingFramework(IMessageSink sink) : XunitTestFramework(sink)
{
    protected override ITestFrameworkDiscoverer CreateDiscoverer(IAssemblyInfo assemblyInfo) =>
        new Discoverer(assemblyInfo, SourceInformationProvider, DiagnosticMessageSink);

    private sealed class Discoverer(IAssemblyInfo assembly, ISourceInformationProvider source, IMessageSink sink)
        : XunitTestFrameworkDiscoverer(assembly, source, sink)
    {
        protected override bool FindTestsForMethod(
            ITestMethod method, bool withSource, IMessageBus bus, ITestFrameworkDiscoveryOptions options)
        {
            bool skipped = PostgresServer.IsSkipped
                && method.TestClass.Class.GetCustomAttributes(typeof(NeedsPostgresAttribute)).Any()
                && method.Method.GetCustomAttributes(typeof(FactAttribute)).Any();
            return skipped
                ? ReportDiscoveredTestCase(
                    new XunitSkippedDataRowTestCase(
                        DiagnosticMessageSink, TestMethodDisplay.ClassAndMethod, default, method, PostgresServer.Missing),
                    withSource,
                    bus)
                : base.FindTestsForMethod(method, withSource, bus, options);
        }
    }
}
