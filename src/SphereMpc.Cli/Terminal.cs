namespace SphereMpc.Cli;

/// <summary>The streams of one invocation. Results go to the output; progress, warnings and errors do not.</summary>
internal sealed record Terminal(Stream Input, TextWriter Output, TextWriter Error)
{
    /// <summary>Whether a person is watching <see cref="Error"/>.</summary>
    public bool ShowsProgress { get; init; }

    public void Warn(params IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
            Error.WriteLine($"warning: {warning}");
    }
}
