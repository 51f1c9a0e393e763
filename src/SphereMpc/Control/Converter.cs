namespace SphereMpc.Control;

/// <summary>A group of legs that one search switches.</summary>
/// <param name="Name">The prefix of its signals: <c>machine</c>, <c>grid</c> or <c>converter</c>.</param>
/// <param name="Legs">The number of legs.</param>
/// <param name="Levels">The ascending switch positions of a leg.</param>
internal sealed record Converter(string Name, int Legs, double[] Levels)
{
    /// <summary>Each pair of neighbouring levels takes two devices, and a level change turns one of them on.</summary>
    public int Devices => Legs * 2 * (Levels.Length - 1);

    /// <summary>The level nearest zero, where a leg rests before the first step.</summary>
    public int RestLevel => Array.IndexOf(Levels, Levels.MinBy(Math.Abs));

    public static Converter ThreePhase(string name, int levels) =>
        new(name, 3, [.. Enumerable.Range(0, levels).Select(level => (2.0 * level / (levels - 1)) - 1)]);

    public IEnumerable<Signal> PositionSignals() => Enumerable.Range(0, Legs)
        .Select(leg => Legs == 3 ? "abc"[leg..(leg + 1)] : $"{leg + 1}")
        .Select(leg => new Signal($"{Name}_u{leg}", "", $"Switch positions, {Name}", leg) { Kind = SignalKind.Position });
}
