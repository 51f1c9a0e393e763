namespace SphereMpc.Studies;

/// <summary>The finite range of a key, ends included.</summary>
/// <param name="Min">The least value.</param>
/// <param name="Max">The greatest value.</param>
/// <param name="WhyNotLess">What to tell a user who gives less, where the range alone would puzzle them.</param>
internal readonly record struct Limits(double Min, double Max, string? WhyNotLess = null)
{
    public static Limits Around(double magnitude) => new(-magnitude, magnitude);

    public static Limits Positive(double max) => new(double.Epsilon, max);

    public bool Contains(double value) => value >= Min && value <= Max;

    /// <summary>The range in words, in per unit of a base.</summary>
    public string Over(double scale) => scale == 1 ? ToString() : FormattableString.Invariant($"from {Min / scale:g4} to {Max / scale:g4} per unit");

    public override string ToString() => Min == double.Epsilon ? $"above 0 and at most {TomlText.Of(Max)}" : $"from {TomlText.Of(Min)} to {TomlText.Of(Max)}";
}
