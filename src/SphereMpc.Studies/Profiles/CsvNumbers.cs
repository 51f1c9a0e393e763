using System.Globalization;
using System.Text.RegularExpressions;

namespace SphereMpc.Studies;

/// <summary>A cell of data, with its row for messages.</summary>
internal readonly record struct CsvEntry(CsvLine Line, CsvColumn Column, string Text)
{
    /// <summary>The reason reads on from "but".</summary>
    public InputException Refusal(string reason) => Line.Refusal($"{Column} is {(Text.Length == 0 ? "empty" : $"'{Spelling.Excerpt(Text)}'")}, but {reason}");
}

/// <summary>Reads numbers with either decimal mark. What 1,125 means is taken from the file's other numbers, or it is refused.</summary>
internal static partial class CsvNumbers
{
    private const NumberStyles Style = NumberStyles.Float;
    private const double Largest = 1e20;

    /// <summary>What a cell shows the decimal mark to be.</summary>
    [Flags]
    private enum Marks
    {
        None = 0,
        Point = 1,
        Comma = 2,
    }

    public static bool IsNumber(string cell) => Plain().IsMatch(cell) || Grouped().IsMatch(cell);

    /// <summary>A column's numbers with a decimal point and no grouping. Its own cells settle the mark, or else the other column's.</summary>
    public static string[] Spell(IReadOnlyList<CsvEntry> cells, IReadOnlyList<CsvEntry> otherCells, char separator)
    {
        Lazy<Marks> shown = new(() => MarksOf(cells) is Marks own and not Marks.None ? own : MarksOf(otherCells));
        return [.. cells.Select(cell =>
        {
            if (!IsNumber(cell.Text))
                throw cell.Refusal(cell.Text.Length == 0 ? "every row needs a number there. Fill it in, or delete the row." : "it must be a plain, finite number. Correct it, or delete the row.");
            Marks mark = EitherWay().IsMatch(cell.Text) ? shown.Value : MarkOf(cell.Text);
            if (mark is not (Marks.Point or Marks.Comma) && EitherWay().IsMatch(cell.Text))
            {
                // Only where semicolons hint at decimal commas is a lone point in doubt.
                mark = mark == Marks.None && separator != ';' && cell.Text.Contains('.') ? Marks.Point
                    : throw cell.Refusal("the file does not show whether that mark is for decimals or thousands. Save it without a thousands mark, or with another number of decimals.");
            }
            string number = Grouping().Replace(cell.Text.Replace(mark == Marks.Comma ? "." : ",", ""), "").Replace(',', '.').Replace('−', '-');
            return Math.Abs(double.Parse(number, Style, CultureInfo.InvariantCulture)) <= Largest ? number : throw cell.Refusal("that is too large.");
        })];
    }

    public static decimal Exact(string number) => decimal.Parse(number, Style, CultureInfo.InvariantCulture);

    /// <summary>(number − origin)·factor, worked in decimal so that 100 ms is the very same double as 0.1 s.</summary>
    public static double Convert(string number, decimal origin, decimal factor) => 0.0 + double.Parse(
        origin == 0 && factor == 1 ? number : ((Exact(number) - origin) * factor).ToString(CultureInfo.InvariantCulture), Style, CultureInfo.InvariantCulture);

    private static Marks MarksOf(IReadOnlyList<CsvEntry> cells) =>
        cells.Where(cell => IsNumber(cell.Text) && !EitherWay().IsMatch(cell.Text)).Aggregate(Marks.None, (marks, cell) => marks | MarkOf(cell.Text));

    /// <summary>The last mark is the decimal one, unless it is there twice.</summary>
    private static Marks MarkOf(string number) => number.AsSpan().LastIndexOfAny('.', ',') is int last and >= 0
        ? (number[last] == '.') == (number.IndexOf(number[last]) == last) ? Marks.Point : Marks.Comma
        : Marks.None;

    [GeneratedRegex(@"\A[-+−]?([0-9]+(\.[0-9]*|,[0-9]+)?|[.,][0-9]+)([eE][-+−]?[0-9]{1,3})?\z")]
    private static partial Regex Plain();

    [GeneratedRegex(@"\A[-+−]?[1-9][0-9]{0,2}([.,'’ \u00A0\u202F\u2009])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?\z")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"\A[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}\z")]
    private static partial Regex EitherWay();

    [GeneratedRegex(@"['’ \u00A0\u202F\u2009]")]
    private static partial Regex Grouping();
}
