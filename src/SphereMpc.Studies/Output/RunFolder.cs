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

    /// <summary>Writes all the chosen files or none, and removes an earlier run's. The folder's other files stay.</summary>
    /// <exception cref="InputException">As for <see cref="Check"/>.</exception>
    public static void Write(
        string directory, string title, string scenarioToml, Trace trace, RunOutputs outputs = RunOutputs.All)
    {
        Check(directory);
        using StagedFolder folder = new(directory);
        Lazy<RunCharts> charts = new(() => new RunCharts(trace));
        folder.Write(ScenarioName, scenarioToml);
        folder.Write(SummaryName, SummaryJson.Write(trace.Summarize()));
        Stage(RunOutputs.Csv, TraceName, stream => TraceFiles.WriteTraceCsv(stream, trace));
        Stage(RunOutputs.Csv, StepsName, stream => TraceFiles.WriteStepsCsv(stream, trace));
        Stage(RunOutputs.Mat, MatName, stream => TraceFiles.WriteMat(stream, trace));
        Stage(RunOutputs.Report, ReportName, stream => RunReport.Page(title, scenarioToml, trace, charts.Value).Write(stream));
        FigureFolder.Write(folder, outputs.HasFlag(RunOutputs.Figures) ? Figures(charts.Value) : []);
        folder.Commit();

        void Stage(RunOutputs output, string name, Action<Stream> write)
        {
            // An earlier run's file would pass for this one's.
            if (outputs.HasFlag(output))
                folder.Write(name, write);
            else
                folder.Remove(name);
        }
    }

    private static Chart[] Figures(RunCharts charts) =>
        [.. charts.Waveforms, .. charts.CloseUps, .. charts.Limits, .. charts.Effort];
}
