function mpc = valley
% A made-up grid of ten buses, written for polyrel's tutorial. Only its connections and its
% demands mean anything: the electrical values are placeholders.
mpc.version = '2';
mpc.baseMVA = 100;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	110	1	1.1	0.9;
	2	1	40	0	0	0	1	1	0	110	1	1.1	0.9;
	3	1	55	0	0	0	1	1	0	110	1	1.1	0.9;
	4	1	20	0	0	0	1	1	0	110	1	1.1	0.9;
	5	2	0	0	0	0	1	1	0	110	1	1.1	0.9;
	6	1	30	0	0	0	1	1	0	110	1	1.1	0.9;
	7	1	4	0	0	0	1	1	0	110	1	1.1	0.9;
	8	1	3	0	0	0	1	1	0	110	1	1.1	0.9;
	9	1	2	0	0	0	1	1	0	110	1	1.1	0.9;
	10	1	25	0	0	0	1	1	0	110	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	120	0	0	0	1	100	1	200	0;
	5	59	0	0	0	1	100	1	200	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0	0.1	0	0	0	0	0	0	1	-360	360;
	1	3	0	0.1	0	0	0	0	0	0	1	-360	360;
	2	3	0	0.1	0	0	0	0	0	0	1	-360	360;
	3	4	0	0.1	0	0	0	0	0	0	1	-360	360;
	4	5	0	0.1	0	0	0	0	0	0	1	-360	360;
	5	6	0	0.1	0	0	0	0	0	0	1	-360	360;
	2	6	0	0.1	0	0	0	0	0	0	1	-360	360;
	4	7	0	0.1	0	0	0	0	0	0	1	-360	360;
	7	8	0	0.1	0	0	0	0	0	0	1	-360	360;
	8	9	0	0.1	0	0	0	0	0	0	1	-360	360;
	6	10	0	0.1	0	0	0	0	0	0	1	-360	360;
];
