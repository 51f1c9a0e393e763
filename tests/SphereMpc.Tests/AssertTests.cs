using System.Collections.Concurrent;
using System.Diagnostics;

[assembly: AssemblyFixture(typeof(SphereMpc.Tests.FailedAsserts))]

namespace SphereMpc.Tests;

public class AssertTests(FailedAsserts failed)
{
    [Fact]
    public void Asserts_are_on_in_their_own_build_and_in_no_other()
    {
        string ownBuild = Path.Combine(Repository.Root, "artifacts", "asserts");
        bool expected = AppContext.BaseDirectory.StartsWith(ownBuild, StringComparison.Ordinal)
            || Environment.GetEnvironmentVariable("SPHERE_MPC_EXPECT_ASSERTS") == "1";

        // Without the assert this is harmless, as nothing is written to the list.
        Exception error = Record.Exception(() => new CandidateList(1, 1).Clear(2));

        Assert.Equal(expected, error is not null);
        Assert.Equal(expected, error is not null && failed.Forgive(error));
    }
}

/// <summary>
/// Throws at a failed assert, and fails the run at its end too. The command catches every exception,
/// so a test that expects it to fail could otherwise pass.
/// </summary>
public sealed class FailedAsserts : TraceListener
{
    private readonly ConcurrentDictionary<Exception, string> failures = new();

    public FailedAsserts() => System.Diagnostics.Trace.Listeners.Insert(0, this);

    /// <summary>Forgets a failure that a test caused on purpose. False if it is not an assert's.</summary>
    public bool Forgive(Exception error) => failures.TryRemove(error, out _);

    public override void Fail(string message, string detailMessage)
    {
        var error = new UnreachableException($"Assert failed: {message}");
        failures[error] = $"{error.Message}\n{Environment.StackTrace}";
        throw error;
    }

    public override void Write(string message) { }

    public override void WriteLine(string message) { }

    protected override void Dispose(bool disposing)
    {
        System.Diagnostics.Trace.Listeners.Remove(this);
        base.Dispose(disposing);
        Assert.True(failures.IsEmpty, failures.Values.FirstOrDefault());
    }
}
