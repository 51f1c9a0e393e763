using static System.FormattableString;

namespace SphereMpc.Studies;

/// <summary>Finds before a run what would stop it at its first step, or keep it going for hours.</summary>
internal static class Solvability
{
    /// <summary>Multiplications in the integration of a user's model: a few minutes' worth.</summary>
    private const double MostProducts = 1e11;

    private const int MostUnknownsUnwarned = 50, StagesPerStep = 4;

    /// <summary>Checks the sides that a sphere decoder serves. The lattice search needs no Hessian, and takes any horizon.</summary>
    public static void CheckSearches(KeyReader keys, Controller controller)
    {
        if (controller is not SequentialMpc { Plan: { } plan })
            return;
        Planner[] decoders = [.. plan.SecondStage.Planners.Where(planner => planner.LatticeClasses == 0)];
        if (decoders.Any(planner => !new HorizonCost(planner.Model, planner.Space, plan.Options.SwitchingPenalty).Update()))
        {
            throw keys.Refusal(
                "controller.switching_penalty",
                "it is lost in rounding beside the tracking error, which leaves the Hessian singular. Raise it, lower the weights or check the inductances' unit; for an unstable model, shorten the horizon.");
        }
        int unknowns = decoders.Select(planner => planner.Space.Length).DefaultIfEmpty().Max();
        if (unknowns > MostUnknownsUnwarned && plan.Options.NodeBudget >= new MpcOptions().NodeBudget)
        {
            keys.Warn("controller.horizon", Invariant(
                $"each search is then a sphere decoding of {unknowns} unknowns and may use all of its {plan.Options.NodeBudget:n0} nodes, which makes a very slow run. Shorten it, or lower controller.node_budget."));
        }
    }

    /// <summary>A step of a user's model costs the square of its states, so the simulator's limit on steps is not enough.</summary>
    public static void CheckSize(KeyReader keys, string key, StateSpace system, IPlant plant, double duration)
    {
        (int states, int legs) = (system.B.RowCount, system.B.ColumnCount);
        double steps = duration / plant.MaxTimeStep;
        if (steps * StagesPerStep * states * (states + legs) > MostProducts)
        {
            throw keys.Refusal(key, Invariant(
                $"its fastest pole, at {ConverterPlant.RadiansPerStep / plant.MaxTimeStep:g3} rad/s, needs {steps:g3} integration steps, which is too many. Check its units, leave the fastest states out, or shorten simulation.duration_s."));
        }
    }
}
