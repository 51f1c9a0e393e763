using System.Globalization;
using System.Text.RegularExpressions;

namespace SphereMpc.Studies;

/// <summary>Writes values as C, and reads the C sources that the assembly carries.</summary>
internal static class CText
{
    private const int LineWidth = 130;

    public static string Source(string name)
    {
        using StreamReader reader = new(typeof(CText).Assembly.GetManifestResourceStream($"embedded/{name}") ?? throw new FileNotFoundException(name));
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>A source with each @NAME@ replaced.</summary>
    public static string Template(string name, params IEnumerable<(string Name, string Text)> parts) =>
        parts.Aggregate(Source($"{name}.in"), (text, part) => text.Replace($"@{part.Name}@", part.Text, StringComparison.Ordinal));

    /// <summary>A user's text with all taken out that could end a comment or a line, or start a trigraph or a placeholder.</summary>
    public static string Comment(string text) => string.Concat(text.Select(letter => char.IsAsciiLetterOrDigit(letter) || " -_.,()+".Contains(letter) ? letter : '_'));

    public static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');

    /// <summary>A constant of the controller's precision. A small whole number converts exactly by itself.</summary>
    public static string Real(double value) => value switch
    {
        double.PositiveInfinity => "SMPC_INFINITY",
        double.NegativeInfinity => "(-SMPC_INFINITY)",
        double.NaN => throw new InputException("The controller's model is not finite. Check the units of its parameters."),
        >= 0 and < 1e4 when double.IsInteger(value) => Number(value + 0),
        _ => $"REAL({Number(value)})",
    };

    public static bool Mentions(string code, string name) => Regex.IsMatch(code, $@"(?<![\w>.]){name}\b");

    /// <summary>An initialiser for a number, a flag, a list of these, or a name that is already C.</summary>
    public static string Of(object value) => value switch
    {
        string code => code,
        bool flag => flag ? "1" : "0",
        float single => single.ToString("e8", CultureInfo.InvariantCulture) + "f",
        double real => Real(real),
        System.Collections.IEnumerable items => Braced([.. items.Cast<object>().Select(Of)]),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    public static string Struct(params IEnumerable<(string Name, object Value)> members) =>
        $"{{\n{string.Concat(members.Select(member => $"    .{member.Name} = {Indent(Of(member.Value))},\n"))}}}";

    private static string Indent(string code) => code.Replace("\n", "\n    ", StringComparison.Ordinal);

    private static string Braced(string[] items)
    {
        if (items.Sum(item => item.Length + 2) <= LineWidth && !items.Any(item => item.Contains('\n')))
            return $"{{{string.Join(", ", items)}}}";
        IEnumerable<string> lines = items.Chunk(Math.Max(1, LineWidth / (items.Max(item => item.Length) + 2))).Select(line => Indent(string.Join(", ", line)));
        return $"{{\n    {string.Join(",\n    ", lines)}\n}}";
    }
}
