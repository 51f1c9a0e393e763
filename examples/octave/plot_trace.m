function plot_trace(trace_file, picture_file)
% PLOT_TRACE  Plot the end of a wind turbine run, in Octave or MATLAB.
%   plot_trace('out/wind-turbine/trace.mat') opens a figure.
%   plot_trace('out/wind-turbine/trace.mat', 'out/trace.png') also saves it.

r = load(trace_file);
last = r.time_s >= r.time_s(end) - 0.04;
ms = 1000 * r.time_s(last);
figure;

subplot(3, 1, 1);
plot(ms, [r.grid_ia_a(last), r.grid_ib_a(last), r.grid_ic_a(last)]);
ylabel('Grid currents (A)');
xlim([ms(1), ms(end)]);

% A position holds until the next row.
subplot(3, 1, 2);
stairs(ms, r.grid_ua(last));
ylabel('Position of leg a');
axis([ms(1), ms(end), -1.2, 1.2]);
set(gca, 'YTick', -1:1);

subplot(3, 1, 3);
plot(ms, r.dc_imbalance_v(last));
ylabel('Link imbalance (V)');
xlim([ms(1), ms(end)]);
xlabel('Time (ms)');

if nargin > 1
    print(gcf, '-dpng', picture_file);
end
end
