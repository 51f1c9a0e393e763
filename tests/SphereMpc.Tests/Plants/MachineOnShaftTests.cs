using System.Numerics;

namespace SphereMpc.Tests.Plants;

/// <summary>Each machine on each shaft, fed by a sinusoidal source in place of a converter.</summary>
public class MachineOnShaftTests
{
    private const double Rpm = Math.PI / 30, Mains = Math.Tau * 60, Volts = 375;

    // The speed in these parameters is a controller's, which the plant must ignore.
    private static readonly InductionParameters Cage = new(1.1, 0.9, 0.006, 0.008, 0.19, 2);

    private static readonly MachineParameters Magnets =
        new() { Resistance = 0.8, Inductance = 0.004, SalientInductance = 0.007, Flux = 0.11, PolePairs = 4 };

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(Math.PI)]
    public void An_induction_motor_started_on_line_settles_at_the_slip_of_its_circuit(double phase)
    {
        var shaft = new FreeShaft(0.02, 0.01, new GivenTorque(new((0.4, 0), (0.4, -15))), 0);
        var bench = new Bench(new InductionMachine(Cage, 0), shaft, Source(phase));

        var end = bench.RunTo(1.5);

        double slip = 1 - (2 * end["machine_speed_rpm"] * Rpm / Mains);
        var (torque, flux) = Circuit(slip);
        Assert.InRange(slip, 0.01, 0.05);
        Assert.Equal(15 + (0.01 * end["machine_speed_rpm"] * Rpm), torque, 1e-4);
        Assert.Equal(flux.Magnitude, end["machine_flux_wb"], 1e-6);
        Assert.Equal(0, Math.IEEERemainder(end["machine_angle_rad"] - flux.Phase - phase, Math.Tau), 1e-5);
        Assert.InRange(bench.EnergyError, 0, 1e-7);
        for (int row = 1; row <= 50; row++)
        {
            double turned = bench.RunTo(1.5 + (row * 1e-3))["machine_angle_rad"] - end["machine_angle_rad"];
            Assert.Equal(Mains * row * 1e-3, turned, 1e-5);
        }
    }

    [Fact]
    public void An_induction_machine_held_to_a_ramp_goes_from_motor_to_generator()
    {
        var shaft = new HeldShaft(new((0.5, 1750), (0.7, 1860)), friction: 0.02);
        var bench = new Bench(new InductionMachine(Cage, 0), shaft, Source(0));

        Assert.Equal(Circuit(50.0 / 1800).Torque, bench.RunTo(0.5)["machine_torque_nm"], 1e-4);
        Assert.Equal(1805, bench.RunTo(0.6)["machine_speed_rpm"], 1e-9);
        Assert.InRange(bench.EnergyError, 0, 1e-7);
        Assert.Equal(Circuit(-60.0 / 1800).Torque, bench.RunTo(1.3)["machine_torque_nm"], 1e-4);
    }

    [Fact]
    public void A_shorted_magnet_machine_held_to_a_reversal_follows_its_angle_and_then_brakes()
    {
        var shaft = new HeldShaft(new((0, 900), (0.2, -600)), friction: 0.003);
        var bench = new Bench(new SynchronousMachine(Magnets, Magnets.Magnetics.PreferredCurrent(2)), shaft, _ => 0);

        Assert.Equal(4 * 525 * Rpm * 0.1, bench.RunTo(0.1)["machine_angle_rad"], 1e-9);
        Assert.InRange(bench.EnergyError, 0, 1e-7);
        Assert.Equal(ShortedTorque(-600 * Rpm), bench.RunTo(0.4)["machine_torque_nm"], 1e-6);
        Assert.InRange(bench.EnergyError, 0, 1e-7);
    }

    [Fact]
    public void A_shorted_magnet_machine_on_a_free_shaft_settles_where_it_brakes_the_drive()
    {
        double drive = (0.003 * 100 * Rpm) - ShortedTorque(100 * Rpm);
        var shaft = new FreeShaft(0.004, 0.003, new GivenTorque(drive), -50);
        var bench = new Bench(new SynchronousMachine(Magnets, 0), shaft, _ => 0);

        Assert.Equal(100, bench.RunTo(0.6)["machine_speed_rpm"], 1e-4);
        Assert.InRange(bench.EnergyError, 0, 1e-7);
    }

    [Fact]
    public void An_induction_generator_takes_the_torque_of_a_wind_rotor()
    {
        var rotor = new RotorParameters { Radius = 0.7, WindSpeed = 16 };
        var shaft = new FreeShaft(0.02, 0, new WindRotor(rotor), 1800);

        var end = new Bench(new InductionMachine(Cage, 0), shaft, Source(0)).RunTo(1);

        double speed = end["machine_speed_rpm"] * Rpm;
        double power = 0.5 * 1.225 * Math.PI * 0.49 * Math.Pow(end["wind_speed_m_s"], 3) * end["rotor_cp"];
        Assert.InRange(power, 1500, 2000);
        Assert.Equal(-power / speed, Circuit(1 - (2 * speed / Mains)).Torque, 1e-4);
    }

    [Fact]
    public void The_integration_step_resolves_the_top_of_a_speed_profile()
    {
        var shaft = new HeldShaft(new((0, 0), (1, -9000), (2, 10)));
        var load = new MachineOnShaft(new SynchronousMachine(Magnets, 0), shaft);

        Assert.Equal((0.8 / 0.004) + (4 * 9000 * Rpm), load.FastestRate, 1e-9);
    }

    private static Func<double, Complex> Source(double phase) =>
        time => Complex.FromPolarCoordinates(Volts, (Mains * time) + phase);

    /// <summary>The torque and the rotor flux of the T circuit.</summary>
    private static (double Torque, Complex Flux) Circuit(double slip)
    {
        Complex rotor = new(0.9 / slip, Mains * 0.008), magnetizing = new(0, Mains * 0.19);
        var stator = Volts / (new Complex(1.1, Mains * 0.006) + (rotor * magnetizing / (rotor + magnetizing)));
        var current = stator * magnetizing / (rotor + magnetizing);
        double airGapPower = 1.5 * current.Magnitude * current.Magnitude * 0.9 / slip;
        return (2 * airGapPower / Mains, current * 0.9 / slip / new Complex(0, Mains));
    }

    /// <summary>All the shaft's power heats the stator.</summary>
    private static double ShortedTorque(double speed)
    {
        double electrical = 4 * speed, determinant = 0.64 + (electrical * electrical * 0.004 * 0.007);
        var current = new Complex(electrical * 0.007, 0.8) * electrical * 0.11 / determinant;
        return -1.5 * 0.8 * current.Magnitude * current.Magnitude / speed;
    }

    /// <summary>The first two states are the net energy that came in and the energy lost.</summary>
    private sealed class Bench : IPlant
    {
        private readonly MachineOnShaft load;
        private readonly Func<double, Complex> source;
        private readonly RungeKutta integrator;
        private double now;

        public Bench(ElectricMachine machine, Shaft shaft, Func<double, Complex> source)
        {
            (load, this.source) = (new MachineOnShaft(machine, shaft), source);
            integrator = new RungeKutta(this);
        }

        public IReadOnlyList<Signal> Signals => load.Signals;

        public int Legs => 0;

        public double MaxTimeStep => 2e-5;

        /// <summary>As a part of the losses.</summary>
        public double EnergyError
        {
            get
            {
                var state = integrator.State;
                double stored = load.StoredEnergy(state.AsSpan(2)) - load.StoredEnergy(load.InitialState());
                return Math.Abs(state[0] - stored) / state[1];
            }
        }

        public double[] InitialState() => [0, 0, .. load.InitialState()];

        public void Derive(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> positions, Span<double> rate)
        {
            var flow = load.Derive(time, state[2..], source(time), rate[2..]);
            rate[0] = (1.5 * (source(time) * Complex.Conjugate(flow.Current)).Real) + flow.Supplied - flow.Lost;
            rate[1] = flow.Lost;
        }

        public void Observe(double time, ReadOnlySpan<double> state, Span<double> values) =>
            load.Observe(time, state[2..], values);

        public Dictionary<string, double> RunTo(double time)
        {
            integrator.Advance(now, time, []);
            now = time;
            var values = new double[Signals.Count];
            Observe(time, integrator.State, values);
            return Signals.Zip(values).ToDictionary(pair => pair.First.Name, pair => pair.Second);
        }
    }
}
