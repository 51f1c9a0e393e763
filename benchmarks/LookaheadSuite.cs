using static SphereMpc.Benchmarks.Results;

namespace SphereMpc.Benchmarks;

/// <summary>The look-ahead against the exact search of the horizon that gives the same distortion.</summary>
internal static class LookaheadSuite
{
    private const string Short = "simulation.duration_s=0.06", Ahead = "controller.lookahead_s=2.4e-3";

    public static void Run()
    {
        Recording drive = new("mv-drive-lookahead", Short);
        Contender[] all =
        [
            new Library("`mv-drive-lookahead`", drive),
            new Sphere("The sphere decoder at N = 30", new Recording("mv-drive-lookahead", $"{Short} controller.lookahead_s=0 controller.horizon=30")),
            new ExportedController("Exported `mv-drive-lookahead`", drive),
            new Library("With two levels", new Recording("mv-drive-lookahead", $"{Short} dc_link.levels=2")),
            new Library("With five levels", new Recording("mv-drive-lookahead", $"{Short} dc_link.levels=5")),
            new Library("`mv-drive-floating`, looking ahead", new Recording("mv-drive-floating", $"{Short} {Ahead}")),
            new Library("`mv-drive-steps`, looking ahead", new Recording("mv-drive-steps", $"{Ahead} controller.switching_penalty=0.0315")),
            new Library("`grid-lcl`, N = 3 with the terminal cost", new Recording("grid-lcl", $"{Short} controller.horizon=3 controller.terminal_cost=riccati")),
        ];
        Contender.Race(all);
        Times(all);

        // The exact search decides until the first table is built.
        int firstTable = drive.Controller.Plan.Options.LookaheadSteps / 2;
        Ratios(
            ("N = 30 over the look-ahead", all[1].MeanUs / all[0].MeanUs),
            ("The look-ahead's worst steady step over its mean", all[0].WorstUsFrom(firstTable) / all[0].MeanUs));
    }
}
