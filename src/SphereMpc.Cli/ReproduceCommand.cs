using System.CommandLine;
using SphereMpc.Studies;

namespace SphereMpc.Cli;

/// <summary>Repeats the paper's study and judges its claims.</summary>
internal static class ReproduceCommand
{
    public static Command Create(Terminal terminal)
    {
        Option<string> folder = new("--out") { HelpName = "DIR", Description = "The output folder. The default is out/paper." };
        Command command = new("reproduce", "Repeat the paper's study in one report, and judge its claims.") { folder };
        command.SetAction(parsed => Reproduce(terminal, parsed.GetValue(folder) ?? Path.Combine("out", "paper")));
        return command;
    }

    private static void Reproduce(Terminal terminal, string folder)
    {
        PaperReport.Check(folder);
        PaperStudy study = ProgressBar.During(terminal, "reproduce", report => PaperStudy.Run(report));
        ClaimTable claims = new(study.Evidence);
        PaperReport.Write(folder, study, claims);

        PlainTable.Write(terminal.Output, claims.Rows.Select(row => new[] { row[0], row[^1], row[1] }), numberColumn: 0);
        terminal.Output.WriteLine();
        terminal.Output.WriteLine(claims.Tally);
        terminal.Output.WriteLine($"Report: {Path.Combine(folder, RunFolder.ReportName)}");
        terminal.Warn(study.Warnings);
    }
}
