using System.CommandLine;
using SphereMpc.Studies;

namespace SphereMpc.Cli;

/// <summary>Writes a scenario's controller for use outside the simulator.</summary>
internal static class ExportCommand
{
    public static Command Create(Terminal terminal)
    {
        Command command = new("export", "Write a scenario's controller as C or as an FMU.");
        ScenarioArguments scenario = new(command);
        Option<string> format = new Option<string>("--format") { Required = true, Description = "C99 sources with a Makefile, or an FMI 2.0 co-simulation FMU." }
            .AcceptOnlyFromAmong("c", "fmu");
        Option<string> precision = new Option<string>("--precision") { DefaultValueFactory = _ => "double", Description = "The C's floating-point type." }.AcceptOnlyFromAmong("double", "single");
        Option<string> target = new Option<string>("--target") { DefaultValueFactory = _ => "pc", Description = "The processor that the search is chosen for. Both are exact." }
            .AcceptOnlyFromAmong("pc", "microcontroller");
        Option<string> folder = new("--out") { Required = true, HelpName = "DIR", Description = "The output folder." };
        Option<bool> sourceOnly = new("--source-only") { Description = "Leave the binary out of an FMU, so that no C compiler is needed." };
        command.Add(format);
        command.Add(precision);
        command.Add(target);
        command.Add(sourceOnly);
        command.Add(folder);
        command.SetAction(parsed =>
        {
            Precision real = Enum.Parse<Precision>(parsed.GetRequiredValue(precision), ignoreCase: true);
            CExport export = new(scenario.Load(parsed), real, Enum.Parse<Target>(parsed.GetRequiredValue(target), ignoreCase: true));
            string directory = parsed.GetRequiredValue(folder);
            if (parsed.GetRequiredValue(format) == "fmu")
            {
                FmuExport fmu = new(export);
                string path = fmu.Write(directory, parsed.GetValue(sourceOnly) ? null : FmuCompiler.Find(Environment.GetEnvironmentVariable));
                terminal.Warn(fmu.Warnings);
                terminal.Output.WriteLine($"FMU: {path}");
                return;
            }
            terminal.Warn(export.Setup.Warnings);
            terminal.Warn(ProgressBar.During(terminal, "recording", report => export.Write(directory, report)));
            terminal.Output.WriteLine($"Header: {Path.Combine(directory, CExport.Header)}");
            terminal.Output.WriteLine($"Check it with: make -C {directory} check");
        });
        return command;
    }
}
