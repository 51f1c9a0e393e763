namespace SphereMpc.Studies;

/// <summary>Turns a folder's cases into results.csv, the report and its figures, with one case in memory at a time.</summary>
internal static class SweepResults
{
    /// <summary>Writes all the files or none.</summary>
    /// <exception cref="IOException">A case is missing. The message names the shards that owe one.</exception>
    public static CaseTally Write(SweepFolder folder)
    {
        List<CaseFigure> columns = Columns(folder);
        SweepReport report = new(folder.Manifest, folder.Grid, columns);
        using StagedFolder output = new(folder.Location);
        output.Write(SweepFolder.ResultsName, stream =>
        {
            using CsvWriter csv = new(stream, [.. folder.Grid.Keys.Select(key => key.Key), .. columns.Select(column => column.Name), "warnings", "error"]);
            for (int index = 0; index < folder.Grid.Count; index++)
            {
                CaseResult result = folder.Read(index) ?? throw new IOException($"Case {index + 1} left {folder.Location} during the merge. Run the sweep again.");
                SweepRow row = new(index, folder.Grid.Places(index), [.. columns.Select(column => result[column.Name])], string.Join(' ', result.Warnings), result.Error);
                csv.Row([.. folder.Grid.Values(row.Places).Select(value => (CsvCell)value), .. row.Figures.Select(value => (CsvCell)value), row.Warnings, row.Error]);
                report.Add(row);
            }
        });
        IReadOnlyList<ChartSection> sections = report.Sections();
        output.Write(RunFolder.ReportName, report.Page(sections).Write);
        FigureFolder.Write(output, sections.SelectMany(section => section.Charts));
        output.Commit();
        return report.Tally;
    }

    /// <summary>Every figure that any case has, since systems and releases differ in theirs.</summary>
    private static List<CaseFigure> Columns(SweepFolder folder)
    {
        List<CaseFigure> columns = [];
        MissingCases missing = new(folder);
        for (int index = 0; index < folder.Grid.Count; index++)
        {
            if (folder.Read(index) is { } result)
                Include(columns, result.Figures);
            else
                missing.Add(index);
        }
        return missing.Count == 0 ? columns : throw missing.Refusal();
    }

    /// <summary>A new figure goes before the one that follows it in its own case, which keeps the summary's order.</summary>
    private static void Include(List<CaseFigure> columns, IReadOnlyList<CaseFigure> figures)
    {
        int place = columns.Count;
        foreach (CaseFigure figure in figures.Reverse())
        {
            if (columns.FindIndex(column => column.Name == figure.Name) is int known and >= 0)
                place = known;
            else
                columns.Insert(place, figure with { Value = null });
        }
    }
}

/// <summary>A row of results.csv.</summary>
/// <param name="Index">The case, from 0.</param>
/// <param name="Places">As <see cref="SweepGrid.Places"/> gives them.</param>
/// <param name="Figures">A value or null for each figure's column.</param>
/// <param name="Warnings">The case's warnings in one text, which may be empty.</param>
/// <param name="Error">Why the case failed, if it did.</param>
internal sealed record SweepRow(int Index, int[] Places, double?[] Figures, string Warnings, string? Error);
