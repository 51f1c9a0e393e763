namespace SphereMpc.Studies;

/// <summary>Everything that a run writes.</summary>
internal static class RunFolder
{
    public const string ReportName = "report.html";

    private const string ScenarioName = "scenario.toml", SummaryName = "summary.json", TraceName = "trace.csv", StepsName = "steps.csv", MatName = "trace.mat";

    private static readonly string[] Results = [ReportName, SummaryName, TraceName, StepsName, MatName];

    /// <summary>Refuses, before a long run, a folder that <see cref="Write"/> could not use.</summary>
    /// <exception cref="InputException">Something is in the way, or the folder cannot be written to.</exception>
    public static void Check(string directory)
    {
        StagedFolder.Check(directory, [.. Results, ScenarioName]);
        StagedFolder.Check(Path.Combine(directory, FigureFolder.Name));

        // With no result beside it, the file is one that somebody wrote, perhaps the very scenario being run.
        string scenario = Path.Combine(directory, ScenarioName);
        if (File.Exists(scenario) && !Results.Any(name => File.Exists(Path.Combine(directory, name))))
            throw new InputException($"The run would overwrite {scenario}, which no earlier run wrote. Rename it or choose another folder.");
    }

    public static void RefuseHeld(string directory) =>
        HeldFile.Refuse(directory, [.. Results, ScenarioName, .. FigureFolder.Earlier(directory)]);

    /// <summary>Writes all the files or none. The folder's other files stay.</summary>
    /// <exception cref="InputException">As for <see cref="Check"/>.</exception>
    public static void Write(string directory, string title, string scenarioToml, Trace trace)
    {
        Check(directory);
        using StagedFolder folder = new(directory);
        folder.Write(ScenarioName, scenarioToml);
        folder.Write(SummaryName, SummaryJson.Write(trace.Summarize()));
        folder.Write(TraceName, stream => TraceFiles.WriteTraceCsv(stream, trace));
        folder.Write(StepsName, stream => TraceFiles.WriteStepsCsv(stream, trace));
        folder.Write(MatName, stream => TraceFiles.WriteMat(stream, trace));
        RunCharts charts = new(trace);
        folder.Write(ReportName, RunReport.Page(title, scenarioToml, trace, charts).Write);
        FigureFolder.Write(folder, [.. charts.Waveforms, .. charts.CloseUps, .. charts.Limits, .. charts.Effort]);
        folder.Commit();
    }
}
