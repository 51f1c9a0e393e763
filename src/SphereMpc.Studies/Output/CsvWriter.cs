using System.Globalization;
using nietras.SeparatedValues;

namespace SphereMpc.Studies;

/// <summary>Streams comma-separated rows whose numbers read back exactly and whose text no spreadsheet takes for a formula.</summary>
internal sealed class CsvWriter : IDisposable
{
    private readonly StreamWriter text;
    private readonly SepWriter rows;

    /// <summary>Writes the header. The stream stays open.</summary>
    public CsvWriter(Stream stream, IEnumerable<string> header)
    {
        text = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        rows = Sep.New(',').Writer(options => options with { WriteHeader = false, Escape = true, CultureInfo = CultureInfo.InvariantCulture }).To(text, leaveOpen: true);
        Row(header.Select(name => (CsvCell)name));
    }

    public void Row(ReadOnlySpan<double> numbers)
    {
        using SepWriter.Row row = rows.NewRow();
        for (int column = 0; column < numbers.Length; column++)
            row[column].Format(numbers[column]);
    }

    public void Row(IEnumerable<CsvCell> cells)
    {
        using SepWriter.Row row = rows.NewRow();
        foreach ((int column, CsvCell cell) in cells.Index())
            row[column].Set(cell.Content ?? "");
    }

    public void Dispose()
    {
        rows.Dispose();
        text.Dispose();
    }
}

/// <summary>A number, a text or, from null, an empty cell.</summary>
internal readonly struct CsvCell
{
    private CsvCell(string? content) => Content = content;

    public string? Content { get; }

    public static implicit operator CsvCell(double? number) => new(number?.ToString(CultureInfo.InvariantCulture));

    public static implicit operator CsvCell(string? text) => new(text is not null && LooksLikeFormula(text) ? "'" + text : text);

    private static bool LooksLikeFormula(string text) =>
        (text is ['\t' or '\r' or '\n', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..])
        && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number));
}
