using System.Numerics;
using static SphereMpc.Studies.CText;

namespace SphereMpc.Studies;

/// <summary>What one side adds to an export: the sources that it needs, its constants, and the statements that fill its model.</summary>
internal sealed record CSide(string[] Sources, string[] Constants, string[] Statements)
{
    /// <param name="plan">The whole controller.</param>
    /// <param name="index">Which of its sides.</param>
    public static CSide Of(ControlPlan plan, int index)
    {
        string model = $"&c->sides[{index}].model", link = plan.Link.Index < 0 ? CText.Of(plan.Link.Nominal) : In(Signals.LinkVoltage);
        return plan.Sides[index] switch
        {
            SynchronousMachineSide side => Synchronous(side, plan.Options, model, link),
            InductionMachineSide side => Induction(side, plan.Options, model, link),
            GridSide side => RlGrid(side, plan.Options, model, link),
            LclGridSide side => LclGrid(side, plan.Options, model, link),
            StateSpaceSide side => StateSpace(side, model),
            _ => throw new InputException("This system cannot be exported."),
        };
    }

    public static string In(Signal signal) => $"in->{signal.Name}";

    private static string Clarke(Signal[] phases) => $"smpc_clarke({string.Join(", ", phases.Select(In))})";

    private static string[] Checked(string call, string arguments, string link) =>
        [$"const smpc_vector {call}(", $"    {arguments});", $"status |= smpc_voltage_status({call.Split(' ')[0]}, {link});"];

    private static string Inductor(InductorModel model) =>
        Struct(("resistance", model.Resistance), ("inductance", model.Inductance), ("decay", model.Decay), ("gain", model.Gain), ("exact", model.IsExact));

    private static CSide Synchronous(SynchronousMachineSide side, MpcOptions options, string model, string link)
    {
        (MachineParameters machine, TorqueLaw law) = (side.Machine, side.TorqueLaw);
        (string source, string demand) = law.Control.TorqueSource switch
        {
            TorqueSource.SpeedLoop => ("SMPC_SPEED_LOOP", In(Signals.SpeedReference)),
            TorqueSource.Reference => ("SMPC_TORQUE_REFERENCE", In(Signals.TorqueDemand)),
            TorqueSource.MpptWind => ("SMPC_MPPT_WIND", In(Signals.WindSpeed)),
            _ => ("SMPC_MPPT_SPEED", "0"),
        };
        return new(
            ["side_common.c", "side_synchronous.c"],
            [Constant(
                "static const smpc_synchronous machine",
                ("stator", Inductor(new(machine.Resistance, machine.Inductance, options))), ("saliency", -machine.Saliency), ("flux", machine.Flux),
                ("pole_pairs", machine.PolePairs), ("period", options.SamplingPeriod), ("weight", options.CurrentWeight), ("torque_source", source),
                ("speed_loop", new[] { law.Control.SpeedProportionalGain, law.Control.SpeedIntegralGain * options.SamplingPeriod }),
                ("torque_limit", law.Limit), ("mppt_gain", law.MpptGain))],
            Checked(
                "machine_voltage = smpc_synchronous_predict",
                $"&machine, &c->loops, {model}, {Clarke(Signals.MachineCurrents)},\n    {In(Signals.MachineAngle)}, {In(Signals.Speed)}, {demand}, {link}, &out->{Signals.TorqueReference.Name}",
                link));
    }

    private static CSide Induction(InductionMachineSide side, MpcOptions options, string model, string link)
    {
        InductionParameters machine = side.Machine;
        return new(
            ["side_induction.c"],
            [Constant(
                "static const smpc_induction machine",
                ("magnetizing_current", side.Control.MagnetizingCurrent), ("most_torque_current", side.Control.MostTorqueCurrent),
                ("magnetizing_inductance", machine.Magnetizing), ("transient_inductance", machine.TransientInductance),
                ("stator_resistance", machine.StatorResistance), ("rotor_resistance", machine.RotorResistance), ("coupling", machine.Coupling),
                ("torque_constant", machine.TorqueConstant), ("rotor_speed", machine.RotorPole.Imaginary), ("period", options.SamplingPeriod),
                ("flux_change", side.FluxTurn - 1), ("flux_gain", side.FluxGain))],
            Checked(
                "machine_voltage = smpc_induction_predict",
                $"&machine, &c->loops, {model}, {Clarke(Signals.MachineCurrents)},\n    {In(Signals.TorqueDemand)}, &out->{Signals.TorqueReference.Name}",
                link));
    }

    private static CSide RlGrid(GridSide side, MpcOptions options, string model, string link) => Grid(
        side.PowerLaw, options, link,
        Constant(
            "static const smpc_rl_grid grid",
            ("filter", Inductor(new(side.Grid.Resistance, side.Grid.Inductance, options))), ("turn", side.Turn), ("speed", side.Grid.Speed),
            ("weight", options.CurrentWeight), ("error_in_watts", side.PowerLaw.Control.Error == GridError.Power)),
        Checked("grid_voltage = smpc_rl_predict", $"&grid, {model}, {Clarke(Signals.GridCurrents)}, emf, reference, {link}", link));

    private static CSide LclGrid(LclGridSide side, MpcOptions options, string model, string link)
    {
        Complex[] Steady(Complex emf, Complex current) => side.Filter.SteadyState(side.Grid, emf, current) is var (converter, capacitor, voltage) ? [converter, capacitor, voltage] : [];
        return Grid(
            side.PowerLaw, options, link,
            Constant("static const smpc_lcl_grid grid", ("per_volt", Steady(1, 0)), ("per_ampere", Steady(0, 1)), ("drift_per_volt", side.DriftPerVolt), ("turn", side.Turn)),
            Checked(
                "grid_voltage = smpc_lcl_predict",
                $"&grid, {model}, {Clarke(Signals.ConverterCurrents)},\n    {Clarke(Signals.CapacitorVoltages)},\n    {Clarke(Signals.GridCurrents)}, emf, reference",
                link));
    }

    private static CSide Grid(PowerLaw law, MpcOptions options, string link, string constant, string[] statements) => new(
        ["side_common.c", "side_grid.c"],
        [
            Constant(
                "static const smpc_power_law power_law",
                ("holds_link", law.HoldsLink), ("has_pll", law.Pll is not null),
                ("link_loop", new[] { law.Control.LinkProportionalGain, law.Control.LinkIntegralGain * options.SamplingPeriod }),
                ("power_limit", law.Control.PowerLimit), ("current_limit", law.Control.CurrentLimit), ("least_voltage_squared", law.LeastVoltageSquared),
                ("pll_gain", law.Pll?.Gain ?? 0), ("pll_turn", law.Pll?.NominalTurn ?? 0), ("per_volt", law.Pll?.PerVolt ?? 0)),
            constant,
        ],
        [
            $"const smpc_vector emf = {Clarke(Signals.GridVoltages)};",
            "const smpc_grid_reference reference = smpc_power_update(",
            $"    &power_law, &c->loops, emf, {In(law.HoldsLink ? Signals.LinkVoltageReference : Signals.ActivePowerDemand)}, {In(Signals.ReactivePowerReference)}, {link});",
            .. statements,
            $"out->{Signals.ActivePowerReference.Name} = reference.power;",
        ]);

    private static CSide StateSpace(StateSpaceSide side, string model) => new(
        ["side_state_space.c"],
        [Constant("static const smpc_state_space references", ("phases", side.Phases), ("turn", side.Turn), ("limit", side.Limit))],
        [
            $"smpc_model *m = {model};",
            $"const smpc_vector now = smpc_turn({In(Signals.ReferenceAngle)});",
            .. Enumerable.Range(1, side.Model.States).Select(state => $"m->state[{state - 1}] = in->x{state};"),
            .. Enumerable.Range(1, side.Model.Outputs).Select(y => $"out->y{y}_ref = smpc_state_space_reference(&references, m, {y - 1}, now, in->y{y}_offset, in->y{y}_amplitude);"),
        ]);
}
