namespace SphereMpc.Studies;

/// <summary>The part of a run's report that shows each device's share of the losses.</summary>
internal static class LossReport
{
    private const string Key = "A row is one device, as the mean of the three legs, and its share is that of all three. "
        + "Switches T and their diodes D count from the upper rail. In an NPC leg, D5 and D6 clamp.";

    private static readonly string[] Header =
        ["Converter", "Device", "Conduction (W)", "Switching (W)", "Total (W)", "In the worst leg (W)", "Share (%)"];

    public static HtmlPage DeviceLosses(this HtmlPage page, LossFigures? losses)
    {
        if (losses is not { TotalW: double total })
            return page;
        return page.Heading("Losses")
            .Paragraph($"The semiconductors lose {Readable.Number(total)} W. {Key}")
            .Table(Header, losses.Devices.Select(Row), 2, 3, 4, 5, 6);

        IEnumerable<string> Row(DeviceLoss device)
        {
            double share = 100 * Losses.Legs * device.Total / total;
            double?[] numbers = [device.Conduction, device.Switching, device.Total, device.WorstLeg, share];
            return [device.Converter, device.Name, .. numbers.Select(Readable.Number)];
        }
    }
}
