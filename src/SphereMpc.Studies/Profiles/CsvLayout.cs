using System.Text.RegularExpressions;

namespace SphereMpc.Studies;

/// <summary>A column of a user's CSV file.</summary>
/// <param name="Index">Its place, from 0.</param>
/// <param name="Name">Its cell in the header, which may be empty.</param>
/// <param name="Notes">Its cells in the rows of units under the header.</param>
internal sealed record CsvColumn(int Index, string Name, string[] Notes)
{
    public override string ToString() => Name.Length > 0 ? $"'{Spelling.Excerpt(Name)}'" : $"column {Index + 1}";
}

/// <summary>Works out from the top of a CSV file what separates its cells, and which rows are title, header, units and data.</summary>
internal sealed partial class CsvLayout
{
    private const int TopRows = 500, TopCharacters = 300_000;

    /// <summary>The comma is last, since a row with decimal commas splits into numbers at those too.</summary>
    private static readonly char[] Separators = ['\t', ';', '|', CsvLine.Blanks, ','];

    public CsvLayout(IReadOnlyList<CsvLine> top)
    {
        Match declared = SeparatorLine().Match(top[0].Text);
        CsvLine[] lines = [.. top.Skip(declared.Success ? 1 : 0)];
        Separator = declared.Success ? declared.Groups[1].Value[0] : Separators.MaxBy(separator => lines.Count(line => HoldsData(line, separator)));
        CsvLine typical = lines.LastOrDefault(line => HoldsData(line, Separator)) ?? throw NoData(top[^1]);
        int lead = Array.FindIndex(Cells(typical), IsValue);
        CsvLine[] above = [.. lines.TakeWhile(line => !(HoldsData(line, Separator) && IsValue(Cells(line).ElementAtOrDefault(lead) ?? "")))];
        Header = FindHeader(above, Cells(typical).Length);

        // Whatever else follows the header is data, so that a damaged first row is refused and never skipped.
        CsvLine[] below = [.. lines.Where(line => line.Number > (Header?.Number ?? 0) && !line.IsComment)];
        string[][] notes = Header is not null && Cells(below[0]).Any(HeaderUnits.IsUnit) ? [.. below.Select(Cells).TakeWhile(cells => !cells.Any(IsValue))] : [];
        First = below[notes.Length];
        Titles = [.. above.Where(line => line != Header && (line.IsComment || line.Number < Header?.Number))];

        string[] names = Header is null ? [] : Cells(Header);
        string[][] rows = [.. below.Skip(notes.Length).Select(Cells)];
        Width = Header is null ? Cells(typical).Length : names.Length;
        Columns =
        [
            .. Enumerable.Range(0, Width)
                .Select(index => new CsvColumn(index, names.ElementAtOrDefault(index) ?? "", [.. notes.Select(row => row.ElementAtOrDefault(index) ?? "").Where(note => note.Length > 0)]))
                .Where(column => column.Name.Length > 0 || rows.Any(row => row.ElementAtOrDefault(column.Index) is { Length: > 0 })),
        ];
        Row(First);
    }

    public char Separator { get; }

    public CsvLine? Header { get; }

    /// <summary>The first row of data.</summary>
    public CsvLine First { get; }

    /// <summary>The titles and comments above the data.</summary>
    public IReadOnlyList<CsvLine> Titles { get; }

    /// <summary>The columns that have a name or data.</summary>
    public IReadOnlyList<CsvColumn> Columns { get; }

    private int Width { get; }

    /// <summary>Takes as many rows as it needs to see.</summary>
    public static List<CsvLine> Top(IEnumerator<CsvLine> lines)
    {
        List<CsvLine> top = [];
        for (int characters = 0; top.Count < TopRows && characters < TopCharacters && lines.MoveNext(); characters += lines.Current.Text.Length)
            top.Add(lines.Current);
        return top;
    }

    /// <summary>The cells of a row of data, one for each place in the header.</summary>
    public string[] Row(CsvLine line)
    {
        string[] cells = Cells(line);
        if (cells.Length > Width || (cells.Length < Width && Separator == CsvLine.Blanks))
        {
            string commas = Separator == ',' ? " Numbers with a comma in them need semicolons between the cells." : "";
            throw line.Refusal(Header is null
                ? $"the row has {cells.Length} cells, but others have {Width}.{commas}"
                : $"the row has {cells.Length} cells, but the header on line {Header.Number} has {Width}. Give each column one name.{commas}");
        }
        return cells.Length == Width ? cells : [.. cells, .. Enumerable.Repeat("", Width - cells.Length)];
    }

    private static InputException NoData(CsvLine last) => last.Refusal(
        $"neither '{Spelling.Excerpt(last.Text)}' nor a row before it is a time and a value. A profile needs two columns of plain numbers, with any units in the header.");

    private static bool IsValue(string cell) => CsvNumbers.IsNumber(cell) || ClockTimes.Resembles(cell);

    private static bool HoldsData(CsvLine line, char separator) => !line.IsComment && line.Cells(separator) is { Length: >= 2 } cells
        && (separator == CsvLine.Blanks ? cells.All(CsvNumbers.IsNumber) : cells.Where(IsValue).Skip(1).Any());

    private string[] Cells(CsvLine line) => line.Cells(Separator);

    private CsvLine? FindHeader(CsvLine[] above, int width)
    {
        // NumPy and gnuplot put the header in a comment.
        CsvLine[] fitting = [.. above.Where(line => !line.IsComment || Cells(line).Length == width)];
        CsvLine[] named = [.. fitting.Where(line => !Cells(line).All(cell => cell.Length == 0 || HeaderUnits.IsUnit(cell)))];
        return named.LastOrDefault(line => !line.IsComment && NamesTime(line))
            ?? named.LastOrDefault(line => !line.IsComment && IsText(line) && Cells(line).Length >= width)
            ?? named.LastOrDefault(NamesTime)
            ?? fitting.LastOrDefault(line => !line.IsComment && IsText(line));

        bool NamesTime(CsvLine line) => Cells(line) is { Length: >= 2 } cells && cells.Any(ColumnChoice.NamesTime);

        bool IsText(CsvLine line) => !Cells(line).Any(IsValue);
    }

    [GeneratedRegex("""\A"?sep=([,;|\t ])"?[,;\s]*\z""", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();
}
