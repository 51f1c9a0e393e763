using System.Globalization;
using System.Text;

namespace SphereMpc.Studies;

/// <summary>Numbers and labels as a person reads them.</summary>
internal static class Readable
{
    /// <summary>Three significant digits, but all of the whole part; <c>n/a</c> for a missing value.</summary>
    public static string Number(double? value)
    {
        if (value is not { } number || !double.IsFinite(number))
            return "n/a";
        double size = Math.Abs(number);
        string format = size switch
        {
            0 => "0",
            < 1e-3 or >= 1e12 => "0.00e0",
            _ when double.IsInteger(size) => "0",
            _ => $"F{Math.Max(0, 2 - (int)Math.Floor(Math.Log10(size)))}",
        };
        return (size == 0 ? 0 : number).ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>One line of at most so many characters, without those that XML forbids.</summary>
    public static string Line(string text, int most)
    {
        Rune[] runes = [.. text.EnumerateRunes().Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? new Rune(' ') : rune)];
        return runes.Length <= most ? string.Concat(runes) : string.Concat(runes[..(most - 1)]) + "…";
    }
}
