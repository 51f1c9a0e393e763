using static SphereMpc.Studies.CText;

namespace SphereMpc.Studies;

/// <summary>The sizes, settings, matrices and lattice tables of an exported controller.</summary>
internal static class CConstants
{
    /// <summary>All sides of one system have the same shape, so one set of sizes serves them.</summary>
    public static string Sizes(ControlPlan plan, bool single)
    {
        Planner[] planners = plan.SecondStage.Planners;
        HorizonModel model = planners[0].Model;
        (string Name, object Value)[] sizes =
        [
            ("SINGLE", single), ("SIDES", planners.Length), ("HORIZON", plan.Options.Horizon), ("DELAY", plan.Options.CompensatesDelay),
            ("CANDIDATES", planners.Max(planner => planner.Capacity)), ("LEGS", model.Legs), ("LEVELS", planners[0].Space.Levels.Length),
            ("MAX_STEP", planners[0].Space.MaxStep), ("STATES", model.States), ("OUTPUTS", model.Outputs),
            ("VARYING", planners.Any(planner => planner.Model.IsVarying)), ("CLASSES", Classes(plan)), ("SPHERE", UsesSphere(plan)),
            ("BALANCING", plan.SecondStage switch { BandBalancing => "SMPC_BAND", SequentialBalancing => "SMPC_SEQUENTIAL", _ => "SMPC_NONE" }),
        ];
        return "/* The sizes of this controller. Its constants depend on them, so export again to change one. */\n#ifndef SMPC_SIZES_H\n#define SMPC_SIZES_H\n\n"
            + string.Concat(sizes.Select(size => $"#define SMPC_{size.Name} {Of(size.Value)}\n")) + "\n#endif\n";
    }

    /// <summary>The classes of the lattice search, or zero if no side uses it.</summary>
    public static int Classes(ControlPlan plan) => plan.SecondStage.Planners.Max(planner => planner.LatticeClasses);

    public static bool UsesSphere(ControlPlan plan) => plan.SecondStage.Planners.Any(planner => planner.LatticeClasses == 0);

    public static string Settings(ControlPlan plan)
    {
        Planner[] planners = plan.SecondStage.Planners;
        List<(string, object)> members =
        [
            ("levels", planners[0].Space.Levels), ("penalty", plan.Options.SwitchingPenalty), ("node_budget", $"{plan.Options.NodeBudget}L"),
            ("rest_level", planners[0].Converter.RestLevel), ("candidates", planners.Select(planner => planner.Capacity)),
            ("on_lattice", planners.Select(planner => planner.LatticeClasses > 0)),
        ];
        if (plan.SecondStage.Midpoint is { } midpoint)
            members.AddRange(("volts_per_ampere", midpoint.VoltsPerAmpere), ("lead", midpoint.Lead));
        if (plan.SecondStage is BandBalancing band)
            members.AddRange(("band", plan.Options.Band), ("inner_band", band.InnerBand), ("switching", band.Switching), ("dearest", band.Dearest));
        return Constant("const smpc_settings smpc_config", members);
    }

    public static string Models(ControlPlan plan) => """
        /* Each side's model at the nominal link voltage. */
        static const struct {
            smpc_real transition[SMPC_STATES][SMPC_STATES], input[SMPC_STATES][SMPC_LEGS];
            smpc_real output[SMPC_OUTPUTS][SMPC_STATES], weights[SMPC_OUTPUTS];
            int varying;
        } models[SMPC_SIDES] =
        """ + $" {Of(plan.Sides.Select(side => side.Model).Select(model => Struct(
            ("transition", model.Transition(0).ToArray().Chunk(model.States)), ("input", model.Input(0).ToArray().Chunk(model.Legs)),
            ("output", model.Output.ToArray().Chunk(model.States)), ("weights", model.Weights.ToArray()), ("varying", model.IsVarying))))};";

    public static string Geometry(ControlPlan plan)
    {
        Torus torus = new(Classes(plan));
        Positions positions = new(plan.SecondStage.Planners[0].Space.MaxStep);
        return Constant(
            "const smpc_geometry smpc_torus",
            ("nearest_x", torus.NearestX.Span.ToArray()), ("nearest_y", torus.NearestY.Span.ToArray()), ("others_floor", torus.OthersFloor.Span.ToArray()),
            ("twist", torus.Twist), ("shift", torus.Shifts.Span.ToArray()), ("twins", Enumerable.Range(0, Positions.Count).Select(positions.TwinsOf)),
            ("switching", Enumerable.Range(0, Positions.Count + 1).Select(from => positions.SwitchingFrom(from).Select(sum => sum == Positions.Forbidden ? "NO" : $"{sum}"))))
            .Insert(0, "#define NO SMPC_FORBIDDEN\n");
    }
}
