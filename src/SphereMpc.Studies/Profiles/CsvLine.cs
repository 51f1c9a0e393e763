using System.Globalization;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace SphereMpc.Studies;

/// <summary>A row of a CSV file and the line on which it starts. It is split once the separator is known.</summary>
internal sealed partial record CsvLine(string File, int Number, string Text)
{
    public const int MaxMegabytes = 50;

    /// <summary>As a separator, any run of spaces and tabs.</summary>
    public const char Blanks = ' ';

    /// <summary>Under this, a refusal's data names the key of a profile's table that gets past it.</summary>
    public const string Fix = "fix";

    private const int MostCharacters = 100_000, MostLinesInQuotes = 20;

    public bool IsComment => CommentMark().IsMatch(Text);

    /// <summary>The rows that hold more than separators.</summary>
    public static IEnumerable<CsvLine> AllOf(string path)
    {
        string file = TextFile.Shown(path);
        int number = 0;
        CsvLine? open = null;
        foreach (string text in TextFile.Lines(path, MaxMegabytes))
        {
            number++;
            if (open is null && text.AsSpan().Trim(" \t,;|\"\u00A0\u001A").IsEmpty)
                continue;
            CsvLine line = open is null ? new(file, number, text) : open with { Text = $"{open.Text} {text}" };
            if (line.Text.Length > MostCharacters)
                throw line.Refusal($"the row is longer than the limit of {MostCharacters} characters.", "header_row");
            open = line.EndsInQuotes() && !line.IsComment ? line : null;
            if (open is null)
                yield return line;
            else if (number - open.Number >= MostLinesInQuotes)
                break;
        }
        if (open is not null)
            throw open.Refusal("a quote opens here and is not closed.");
    }

    /// <summary>The trimmed cells, up to the last that is not empty. A comment loses its mark.</summary>
    public string[] Cells(char separator)
    {
        string text = CommentMark().Replace(Text, "");
        string[] cells = separator == Blanks ? [.. SpacedCell().Matches(text).Select(cell => cell.Value.Trim('"'))]
            : text.Contains('"') ? Unquoted(text, separator)
            : text.Split(separator, StringSplitOptions.TrimEntries);
        return cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];
    }

    public InputException Refusal(string reason, string? fix = null) =>
        new(Remark(reason)) { Data = { [Fix] = fix ?? "start" } };

    public string Remark(string text) => $"{File}:{Number}: {text}";

    /// <summary>Sep gets one row at a time, or the inch mark in a title or a note would swallow the rows after it.</summary>
    private static string[] Unquoted(string text, char separator)
    {
        SepReaderOptions options = new(Sep.New(separator)) { HasHeader = false, Unescape = true, Trim = SepTrim.All, CultureInfo = CultureInfo.InvariantCulture };
        using SepReader reader = options.FromText(text);
        string[] cells = new string[reader.MoveNext() ? reader.Current.ColCount : 0];
        for (int column = 0; column < cells.Length; column++)
            cells[column] = reader.Current[column].ToString().Trim();
        return cells;
    }

    private bool EndsInQuotes()
    {
        bool inside = false;
        for (int at = Text.IndexOf('"'); at >= 0; at = Text.IndexOf('"', at + 1))
        {
            if (inside && Text.AsSpan(at).StartsWith("\"\""))
                at++;
            else
                inside = !inside && Text.AsSpan(0, at).TrimEnd(' ') is [] or [.., ',' or ';' or '\t' or '|'];
        }
        return inside;
    }

    // A spreadsheet's #N/A or #VALUE! is a bad cell, not a comment. Backticks are a code fence that was pasted along.
    [GeneratedRegex(@"\A\s*(#(?!N/A|NV\b|[A-Z/0]+[!?])|[%!]|//|```)[#%!]*")]
    private static partial Regex CommentMark();

    [GeneratedRegex("""
        "[^"]*"|[(\[][^)\]]{0,20}[)\]](?!\S)|\S+( [(\[][^)\]]{0,20}[)\]])?
        """)]
    private static partial Regex SpacedCell();
}
