using System.CommandLine;
using SphereMpc.Studies;

namespace SphereMpc.Cli;

/// <summary>Writes a scenario's controller for use outside the simulator.</summary>
internal static class ExportCommand
{
    public static Command Create(Terminal terminal)
    {
        Command command = new("export", "Write a scenario's controller as C.");
        ScenarioArguments scenario = new(command);
        Option<string> format = new Option<string>("--format") { Required = true, Description = "C99 sources with a Makefile." }.AcceptOnlyFromAmong("c");
        Option<string> precision = new Option<string>("--precision") { DefaultValueFactory = _ => "double", Description = "The C's floating-point type." }.AcceptOnlyFromAmong("double", "single");
        Option<string> folder = new("--out") { Required = true, HelpName = "DIR", Description = "The output folder." };
        command.Add(format);
        command.Add(precision);
        command.Add(folder);
        command.SetAction(parsed =>
        {
            CExport export = new(scenario.Load(parsed), Enum.Parse<Precision>(parsed.GetRequiredValue(precision), ignoreCase: true));
            string directory = parsed.GetRequiredValue(folder);
            terminal.Warn(export.Setup.Warnings);
            terminal.Warn(ProgressBar.During(terminal, "recording", report => export.Write(directory, report)));
            terminal.Output.WriteLine($"Header: {Path.Combine(directory, CExport.Header)}");
            terminal.Output.WriteLine($"Check it with: make -C {directory} check");
        });
        return command;
    }
}
