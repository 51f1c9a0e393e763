namespace SphereMpc.Studies;

/// <summary>The exact search of one exported side: by the lattice's table, step by step on the lattice, or by sphere decoding.</summary>
/// <param name="Classes">Those of the table, or 0 without one.</param>
/// <param name="IsStepwise">Whether it is on the lattice without a table.</param>
internal sealed record CSearch(int Classes, bool IsStepwise = false)
{
    // These come from the worst steps' instruction counts on a Cortex-M7.
    private const int MaxStepwiseHorizon = 8, MaxScalarClasses = 64, MaxSlowSphereHorizon = 3;

    public bool IsOnLattice => Classes > 0 || IsStepwise;

    public string[] Sources =>
        IsStepwise ? ["smpc_lattice.h", "lattice_path.c", "lattice_steps.c"]
        : Classes > 0 ? ["smpc_lattice.h", "smpc_backward_pass.h", "lattice_path.c", "lattice_table.c", "lattice_search.c"]
        : ["sphere_cost.c", "sphere_search.c"];

    /// <summary>A PC takes the simulator's search. Without vector instructions a table pays only at a long horizon.</summary>
    public static CSearch For(Planner planner, Target target, bool hasConstantMatrices)
    {
        if (target == Target.Pc)
            return new(planner.LatticeClasses);

        // A slow vector doubles the work of each node, while a small Hessian that is factored once costs little.
        bool suitsSphere = planner.Model.States > 2 && hasConstantMatrices && planner.Horizon <= MaxSlowSphereHorizon;
        return planner.Horizon <= MaxStepwiseHorizon
            ? new(0, !suitsSphere && LatticeRoute.Fits(planner.Model, planner.Space))
            : new(planner.LatticeClasses <= MaxScalarClasses ? planner.LatticeClasses : 0);
    }
}
