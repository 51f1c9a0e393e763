using static System.FormattableString;

namespace SphereMpc.Studies;

/// <summary>Finds before a run what would stop it at its first step, or keep it going for hours.</summary>
internal static class Solvability
{
    /// <summary>Multiplications in the integration of a user's model: a few minutes' worth.</summary>
    private const double MostProducts = 1e11;

    private const int MostUnknownsUnwarned = 150, StagesPerStep = 4;

    /// <summary>A first-order model is left out: it is filled in at each step, and its search needs no Hessian.</summary>
    public static void CheckHessians(KeyReader keys, Controller controller)
    {
        if (controller is not SequentialMpc { Plan: { } plan })
            return;
        if (plan.SecondStage.Planners.Any(planner => !planner.Model.IsFirstOrder && !new HorizonCost(planner.Model, planner.Space, plan.Options.SwitchingPenalty).Update()))
        {
            throw keys.Refusal(
                "controller.switching_penalty", "it is lost in rounding beside the tracking error, which leaves the Hessian singular. Raise it, or lower the weights; for an unstable model, shorten the horizon.");
        }
    }

    /// <summary>A step of a user's model costs the square of its states, so the simulator's limit on steps is not enough.</summary>
    public static void CheckSize(KeyReader keys, string key, StateSpace system, IPlant plant, MpcOptions options, double duration)
    {
        (int states, int legs) = (system.B.RowCount, system.B.ColumnCount);
        double steps = duration / plant.MaxTimeStep;
        if (steps * StagesPerStep * states * (states + legs) > MostProducts)
        {
            throw keys.Refusal(key, Invariant(
                $"its fastest pole, at {ConverterPlant.RadiansPerStep / plant.MaxTimeStep:g3} rad/s, needs {steps:g3} integration steps, which is too many. Check its units, leave the fastest states out, or shorten simulation.duration_s."));
        }
        if (legs * options.Horizon > MostUnknownsUnwarned && options.NodeBudget >= new MpcOptions().NodeBudget)
        {
            keys.Warn("controller.horizon", Invariant(
                $"with {legs} legs each search has {legs * options.Horizon} unknowns and may use all of its {options.NodeBudget:n0} nodes, which makes a very slow run. Shorten it, or lower controller.node_budget."));
        }
    }
}
