namespace SphereMpc.Studies;

/// <summary>Something that the paper says of its results.</summary>
/// <param name="Statement">What it says, in other words.</param>
/// <param name="Criterion">What must be measured for it to hold.</param>
/// <param name="Judge">Applies the criterion.</param>
internal sealed record Claim(string Statement, string Criterion, Func<Evidence, Verdict> Judge);

/// <summary>Whether a claim holds, and the figures that decide it.</summary>
internal sealed record Verdict(bool Holds, string Measured);

/// <summary>Every claim with its verdict.</summary>
internal sealed class ClaimTable(Evidence evidence)
{
    public const string Reading =
        "The paper gives few numbers, so its words are read alike throughout: similar is at most 10 % higher, and worse is more than 10 % higher. "
        + "The rivals are its two other methods, no balancing and the linearised one. Errors are RMS values. "
        + "The loop is chaotic, so a figure within a few per cent of its limit can fall on either side.";

    private readonly (Claim Claim, Verdict Verdict)[] judged = [.. Claims.All.Select(claim => (claim, claim.Judge(evidence)))];

    public static IReadOnlyList<string> Header { get; } = ["No.", "The paper's claim", "Criterion", "Measured", "Verdict"];

    public int Count => judged.Length;

    public int Holding => judged.Count(row => row.Verdict.Holds);

    public string Tally => $"{Holding} of the {Count} claims hold.";

    public IEnumerable<string[]> Rows => judged.Select((row, index) =>
        new[] { $"{index + 1}", row.Claim.Statement, row.Claim.Criterion, row.Verdict.Measured, row.Verdict.Holds ? "✓ holds" : "✗ fails" });

    public string ToMarkdown() => $"{Reading}\n\n{Tally}\n\n{Line(Header)}{Line(Header.Select(_ => "---"))}{string.Concat(Rows.Select(Line))}";

    private static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";
}
