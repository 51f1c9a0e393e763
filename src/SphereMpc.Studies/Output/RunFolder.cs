namespace SphereMpc.Studies;

/// <summary>Everything that a run writes.</summary>
internal static class RunFolder
{
    private const string ScenarioName = "scenario.toml";

    private static readonly string[] Results = ["summary.json", "trace.csv", "steps.csv", "trace.mat"];

    /// <summary>Refuses, before a long run, a folder that <see cref="Write"/> could not use.</summary>
    /// <exception cref="InputException">Something is in the way, or the folder cannot be written to.</exception>
    public static void Check(string directory) => StagedFolder.Check(directory, [.. Results, ScenarioName]);

    /// <summary>Writes all the files or none. The folder's other files stay.</summary>
    public static void Write(string directory, string title, string scenarioToml, Trace trace)
    {
        Check(directory);
        using StagedFolder folder = new(directory);
        folder.Write(ScenarioName, scenarioToml);
        folder.Write("summary.json", SummaryJson.Write(trace.Summarize()));
        folder.Write("trace.csv", stream => TraceFiles.WriteTraceCsv(stream, trace));
        folder.Write("steps.csv", stream => TraceFiles.WriteStepsCsv(stream, trace));
        folder.Write("trace.mat", stream => TraceFiles.WriteMat(stream, trace));
        folder.Commit();
    }
}
