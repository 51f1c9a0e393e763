using SphereMpc.Studies;

namespace SphereMpc.Tests.Decoding;

/// <summary>Every list of every system in closed loop, against the plain search, in transients and with each kind of link.</summary>
public class SystemExactnessTests
{
    private const string TorqueStep = "reference.torque_pu=[[0.001,1],[0.001,-1]]";
    private const string Sag = "grid.magnitude_percent=[[0.002,100],[0.002,40]] grid.unbalance_percent=10";

    public static TheoryData<string, string> Cases =>
    [
        .. new[] { ("mv-drive", TorqueStep), ("pmsm-drive", "reference.speed_rpm=500"), ("grid-rl", Sag), ("grid-lcl", Sag) }.SelectMany(system => new[]
        {
            "dc_link.levels=2 controller.horizon=5",
            "dc_link.levels=3 controller.horizon=4 rig.delay_samples=1",
            "dc_link.levels=5 controller.horizon=3 controller.max_level_step=2",
            "dc_link.midpoint=floating controller.horizon=3 controller.candidates=6",
            "dc_link.midpoint=floating controller.horizon=3 controller.balancing=band controller.band_v=0.5",
            "dc_link.midpoint=floating controller.horizon=3 controller.balancing=linearized",
        }.Select(link => (system.Item1, $"{system.Item2} {link}"))),
        ("state-space", "controller.horizon=8 reference.y1_phase_deg=0"),
        ("wind-turbine", "machine.quadrature_inductance_h=0.03 rig.delay_samples=1 rig.current_noise_a=0.2"),
        ("wind-turbine", "controller.balancing=linearized controller.horizon=2"),
        ("wind-turbine", "controller.balancing=joint controller.horizon=2"),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_fast_search_lists_what_the_plain_one_does(string name, string settings)
    {
        var setup = settings.Split(' ').Select(setting => setting.Split('='))
            .Aggregate(Scenario.Load(name), (scenario, setting) => scenario.With(setting[0], setting[1])).Build();

        Exactness.Check(setup.Plant, setup.Controller, setup.Options with { Duration = 150 * setup.Controller.SamplingPeriod }, SearchMethod.Paper);
    }
}
