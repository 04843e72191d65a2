// Small models of other tools, for the studies that include them.

/** Line 2 of lines.dss states the trunk. The far load is below 0.95 pu at every tap that the near one allows. */
export const DSS = {
  'Master.dss': `Clear
New Circuit.c basekv=12.47 pu=1 bus1=head mvasc3=1e6 mvasc1=1e6
New Transformer.reg phases=3 buses=[head bar] kvs=[12.47 12.47] kvas=[9000 9000] xhl=0.01 %loadloss=0.001
New RegControl.reg transformer=reg winding=2 vreg=120 ptratio=60
Redirect lines.dss
New Load.near bus1=bar kv=12.47 kw=100 kvar=0
New Load.far bus1=farm kv=12.47 kw=2000 kvar=0 vminpu=0.5
New Capacitor.bank bus1=farm kv=12.47 kvar=50
New Monitor.m element=Line.trunk
Set voltagebases=[12.47]
Calcv
`,
  'lines.dss': '! The lines\nNew Line.trunk bus1=bar bus2=farm r1=10 x1=1 r0=10 x0=1 c1=0 c0=0 normamps=400\n',
};

/** Buses 2 and 3 each have limits of their own. Bus 3 has the only load, and is below its limit. */
export const MATPOWER = `function mpc = three
mpc.version = '2';
mpc.baseMVA = 1;
mpc.bus = [
1 3 0 0 0 0 1 1 0 10 1 1 1;
2 1 0 0 0 0 1 1 0 10 1 1.06 0.94;
3 1 1 0 0 0 1 1 0 10 1 1.03 0.97;
];
mpc.gen = [1 0 0 10 -10 1 1 1 10 0];
mpc.branch = [
1 2 0.01 0 0 0 0 0 0 0 1 -360 360;
2 3 0.06 0 0 0 0 0 0 0 1 -360 360;
];
`;
