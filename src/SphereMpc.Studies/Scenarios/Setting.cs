namespace SphereMpc.Studies;

/// <summary>One value that a user gave.</summary>
/// <param name="Key">The dotted key, in lower case.</param>
/// <param name="Value">A double, bool, string or an array or table of these; null for a TOML type that no key takes.</param>
/// <param name="Text">The value as it was written, shortened for messages.</param>
/// <param name="Origin">Where it was written: <c>file:line</c>, or an option such as <c>--set</c>.</param>
internal sealed record Setting(string Key, object? Value, string Text, string Origin)
{
    /// <summary>What its numbers are multiplied by, if they are in per unit.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The file that its text would name, if it is a string or a table.</summary>
    public ProfileFile? File { get; private init; }

    /// <summary>Told of each fault in that file which the profile stops short of.</summary>
    public Action<ProfileGap> OnGap { get; init; } = gap => throw new InputException(gap.Refusal);

    public bool IsEmptyTable => Value is Dictionary<string, object?> { Count: 0 };

    public bool IsOption => Origin.StartsWith("--", StringComparison.Ordinal);

    /// <summary>The same setting, able to name a file relative to a folder.</summary>
    public Setting In(string folder) =>
        Value is string or Dictionary<string, object?> ? this with { File = new ProfileFile(this, folder) } : this;

    /// <summary>The error for a value that cannot be used. The reason reads on from "but".</summary>
    public InputException Refusal(string reason) => new($"{Origin}: {Key} is {Text}, but {reason}");
}
