using System.Globalization;
using System.Text;

namespace SphereMpc.Studies;

/// <summary>Writes values as TOML that reads back to the same bits.</summary>
internal static class TomlText
{
    public static string Of(double number)
    {
        // The round-trip form writes up to 15 zeros, which nobody can count.
        string brief = number.ToString("0.##e0", CultureInfo.InvariantCulture);
        if (Math.Abs(number) is >= 1e6 or (> 0 and < 1e-3) && double.Parse(brief, CultureInfo.InvariantCulture) == number)
            return brief;
        return number.ToString("R", CultureInfo.InvariantCulture).Replace("E+", "e").Replace("E-0", "e-").Replace('E', 'e');
    }

    public static string Of(Profile profile) => profile.Points.ToArray() is [(_, double constant)]
        ? Of(constant)
        : $"[{string.Join(", ", profile.Points.Select(point => $"[{Of(point.Time)}, {Of(point.Value)}]"))}]";

    /// <summary>A whole scenario file, with every key under its line of documentation.</summary>
    public static string Of(IEnumerable<KeyEntry> keys)
    {
        StringBuilder text = new();
        foreach (IGrouping<string, KeyEntry> table in keys.GroupBy(key => key.Table))
        {
            if (table.Key.Length > 0)
                text.Append($"\n[{table.Key}]\n".AsSpan());
            foreach (KeyEntry key in table)
            {
                // A key that follows another stays unset, so that it still follows when this file is edited.
                string line = key.Value is null ? $"# {key.Name} is not set: {key.Default}." : $"{key.Name} = {key.Value}";
                text.Append($"# {key.Meaning}\n{line}\n".AsSpan());
            }
        }
        return text.ToString();
    }
}
