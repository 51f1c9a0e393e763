using System.Text.RegularExpressions;

namespace SphereMpc.Studies;

/// <summary>Names that are safe on any file system.</summary>
internal static partial class FileName
{
    /// <summary>The ASCII letters and digits of a title, in lower case and joined by hyphens, without an extension.</summary>
    public static string From(string title)
    {
        string words = string.Join('-', Word().Matches(title).Select(word => word.Value.ToLowerInvariant()));
        string name = words[..Math.Min(words.Length, 60)].TrimEnd('-');
        return name.Length == 0 ? "figure" : WindowsDevice().IsMatch(name) ? $"figure-{name}" : name;
    }

    [GeneratedRegex("[A-Za-z0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex("^(con|prn|aux|nul|com[0-9]|lpt[0-9])$")]
    private static partial Regex WindowsDevice();
}
