using System.Globalization;

namespace SphereMpc.Studies;

/// <summary>One side of a sweep's grid.</summary>
/// <param name="Key">The dotted key, in lower case.</param>
/// <param name="Values">Its values, as --set takes them.</param>
internal sealed record VariedKey(string Key, IReadOnlyList<string> Values)
{
    public const string Origin = "--vary";

    /// <exception cref="InputException">The text is not KEY=A,B,C.</exception>
    public static VariedKey Parse(string assignment) => assignment.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, string list]
        ? new(key.ToLowerInvariant(), ValueList.Parse(key, list))
        : throw new InputException($"{Origin}: '{Spelling.Excerpt(assignment)}' is not KEY=A,B,C. Write it as in {Origin} controller.horizon=1,3,5.");

    /// <summary>The value at a place in the list, if it is a finite number.</summary>
    public double? NumberAt(int place) =>
        double.TryParse(Values[place], NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) ? number : null;

    public bool IsNumeric() => Enumerable.Range(0, Values.Count).All(place => NumberAt(place) is not null);
}
