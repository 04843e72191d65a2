// Every class, property, command and option of OpenDSS, with what the reader does about it.
// They are in OpenDSS's own order, which decides what a value without a name is, and what an abbreviation means. Those
// that only EPRI's version 10 or an older version has come last.

/** The mark before each name. */
const TREATMENTS = {
  /** Followed, or else refused or warned of by the code that reads it. */
  '+': 'read',
  /** No effect on a steady power flow or on a limit, or none without another name that is not marked so. */
  '-': 'inert',
  /** It would change the flow, and a script that sets it gets a warning. */
  '?': 'warned',
  /** A limit that the feeder does not keep, and a script that sets it gets a warning. */
  '!': 'limit',
  /** Part of a control's rule. The control as a whole gets a warning. */
  '>': 'rule',
  '#': 'refused',
} as const;

export type Treatment = (typeof TREATMENTS)[keyof typeof TREATMENTS];

export class NameList {
  readonly names: readonly string[];
  readonly treatments = new Map<string, Treatment | undefined>();
  private readonly indices = new Map<string, number>();

  constructor(text: string) {
    for (const marked of text.trim().split(/\s+/)) {
      this.treatments.set(marked.slice(1), TREATMENTS[marked[0] as keyof typeof TREATMENTS]);
    }
    this.names = [...this.treatments.keys()];
    this.names.forEach((name, index) => this.indices.set(name, index));
    this.names.forEach((name, index) => {
      for (let length = 1; length < name.length; length++) {
        if (!this.indices.has(name.slice(0, length))) this.indices.set(name.slice(0, length), index);
      }
    });
  }

  /** -1 if the word is neither a name nor the start of one. */
  indexOf(word: string): number {
    return this.indices.get(word.toLowerCase()) ?? -1;
  }

  complete(word: string): string | undefined {
    return this.names[this.indexOf(word)];
  }
}

export const COMMANDS = new NameList(`+new +edit +more +m +~ +select -save -show +solve +enable +disable -plot +reset
  +compile +set -dump +open +close +redirect -help -quit -? ?next -panel -sample +clear -about +calcvoltagebases +setkvbase
  +buildy -get -init -export -fileedit -voltages -currents -powers -seqvoltages -seqcurrents -seqpowers -losses
  -phaselosses -cktlosses #allocateloads -formedit -totals #capacity -classes -userclasses -zsc -zsc10 -zscrefresh -ysc
  -puvoltages -varvalues -varnames +buscoords -makebuslist #makeposseq #reduce -interpolate -alignfile -top -rotate -vdiff
  -summary -distribute -di_plot -comparecases -yearlycurves +cd -visualize -closedi -doscmd #estimate #reconductor
  -_initsnap -_solvenocontrol -_samplecontrols ?_docontrolactions -_showcontrolqueue -_solvedirect -_solvepflow
  -addbusmarker -uuids -guids #setloadandgenkv -cvrtloadshapes -nodediff #rephase +setbusxy ?updatestorage ?obfuscate
  +latlongcoords +batchedit -pstcalc -variable -reprocessbuses -clearbusmarkers -relcalc +var ?cleanup ?finishtimestep
  -nodelist -connect -disconnect #remove -calcincmatrix -calcincmatrix_o -refine_buslevels -calclaplacian -exportoverloads
  -exportvviolations -zsc012 -allpceatbus -allpdeatbus -totalpowers -giscoords +clearall -comhelp -newactor -wait +solveall
  -abort -clone -addmarker -tear_circuit -fncspublish -aggregateprofiles -usermanual -gis -readefieldhdf -check4updates
  ?firstobj ?nextobj -countobj -activeobj -classmembers`);

export const OPTIONS =
  new NameList(`+type +element +hour +sec +year +frequency +stepsize +mode -random +number +time +class
  +object -circuit -editor -tolerance -maxiterations +h +loadmodel +loadmult +normvminpu +normvmaxpu -emergvminpu
  -emergvmaxpu -%mean -%stddev -ldcurve +%growth -genkw -genpf -capkvar -addtype +allowduplicates -zonelock -ueweight
  -lossweight -ueregs -lossregs +voltagebases -algorithm -trapezoidal -autobuslist +controlmode -tracecontrol +genmult
  -defaultdaily -defaultyearly +allocationfactors +cktmodel -pricesignal -pricecurve ?terminal +basefrequency -harmonics
  -maxcontroliter -bus +datapath -keeplist -reduceoption -demandinterval !%normal -diverbose -casename -markercode
  -nodewidth -log -recorder -overloadreport -voltexceptionreport +cfactors -showexport -numallociterations
  +defaultbasefrequency -markswitches -switchmarkercode -daisysize -marktransformers -transmarkercode -transmarkersize
  -loadshapeclass +earthmodel -querylog -markcapacitors -markregulators -markpvsystems -markstorage -capmarkercode
  -regmarkercode -pvmarkercode -storemarkercode -capmarkersize -regmarkersize -pvmarkersize -storemarkersize -neglectloady
  -markfuses -fusemarkercode -fusemarkersize -markreclosers -reclosermarkercode -reclosermarkersize -registryupdate
  -markrelays -relaymarkercode -relaymarkersize -processtime -totaltime -steptime -sampleenergymeters -miniterations
  -dssvisualizationtool -keepload -zmag !seasonrating -seasonsignal -linetypes -eventlogdefault +longlinecorrection
  -showreports -numcpus -numcores -numactors -activeactor -cpu -actorprogress -parallel -concatenatereports -numanodes
  -opendssviewer -dssvinstalled -coverage -num_subcircuits -adiakoptics -linkbranches -gisinstalled -giscoords -giscolor
  -gisthickness -usemylinkbranches ?ignoregenqlimits -ncimqgain ?statevar -pypath -iternumber -ctrliternumber ?injcurrent
  ?iterminal ?yprim -integrationflag`);

const RELIABILITY = '-faultrate -pctperm -repair';
const BRANCH = `+normamps !emergamps ${RELIABILITY} +basefreq +enabled +like`;
const SHUNT = '-spectrum -basefreq +enabled +like';
const CONTROL = '-basefreq +enabled +like';
const WIRE = `+rdc +rac +runits +gmrac +gmrunits +radius +radunits +normamps +emergamps +diam -seasons -ratings +capradius
  +like`;
const CABLE = `+epsr +inslayer +diains +diacable ${WIRE}`;
const DYNAMICS = '-kvdc -kp -pitol -safevoltage -safemode -dynamiceq -dynout ?controlmode -amplimit -amplimitgain';
const SWITCHED = '+monitoredobj +monitoredterm +switchedobj +switchedterm';
const THERMAL = '-thermal -n -m -flrise -hsrise';

const PROPERTIES = {
  vsource: `+bus1 +basekv +pu +angle +frequency +phases +mvasc3 +mvasc1 +x1r1 +x0r0 +isc3 +isc1 +r1 +x1 +r0 +x0 -scantype
    +sequence +bus2 +z1 +z0 +z2 +puz1 +puz0 +puz2 +basemva +yearly +daily +duty +model +puzideal -spectrum +basefreq
    +enabled +like`,
  line: `+bus1 +bus2 +linecode +length +phases +r1 +x1 +r0 +x0 +c1 +c0 +rmatrix +xmatrix +cmatrix +switch +rg +xg +rho
    +geometry +units +spacing +wires +earthmodel +cncables +tscables +b1 +b0 -seasons -ratings -linetype ${BRANCH}
    +epsrmedium +heightoffset +heightunit +conductors`,
  linecode: `+nphases +r1 +x1 +r0 +x0 +c1 +c0 +units +rmatrix +xmatrix +cmatrix +basefreq +normamps !emergamps
    ${RELIABILITY} +kron +rg +xg +rho +neutral +b1 +b0 -seasons -ratings -linetype +like`,
  wiredata: WIRE,
  cndata: `+k +diastrand +gmrstrand +rstrand ${CABLE} +semiconlayer`,
  tsdata: `+diashield +tapelayer +tapelap ${CABLE}`,
  linegeometry: `+nconds +nphases +cond +wire +x +h +units +normamps !emergamps +reduce +spacing +wires +cncable +tscable
    +cncables +tscables -seasons -ratings -linetype +like +conductors`,
  linespacing: '+nconds +nphases +x +h +units +like +detailed +eqdistphph +eqdistphn +avgphaseheight +avgneutralheight',
  transformer: `+phases +windings +wdg +bus +conn +kv +kva +tap +%r +rneut +xneut +buses +conns +kvs +kvas +taps +xhl +xht
    +xlt +xscarray ${THERMAL} +%loadloss +%noloadloss +normhkva !emerghkva -sub +maxtap +mintap +numtaps -subname +%imag
    +ppm_antifloat +%rs -bank +xfmrcode -xrconst +x12 +x13 +x23 +leadlag -wdgcurrents -core -rdcohms -seasons -ratings
    !normamps !emergamps ${RELIABILITY} +basefreq +enabled +like -bhpoints -bhcurrent -bhflux`,
  xfmrcode: `+phases +windings +wdg +conn +kv +kva +tap +%r +rneut +xneut +conns +kvs +kvas +taps +xhl +xht +xlt +xscarray
    ${THERMAL} +%loadloss +%noloadloss +normhkva !emerghkva +maxtap +mintap +numtaps +%imag +ppm_antifloat +%rs +x12 +x13
    +x23 -rdcohms -seasons -ratings +like`,
  regcontrol: `+transformer +winding +vreg +band +ptratio +ctprim +r +x +bus +delay +reversible +revvreg +revband +revr
    +revx +tapdelay -debugtrace +maxtapchange +inversetime +tapwinding +vlimit +ptphase +revthreshold +revdelay +revneutral
    -eventlog +remoteptratio +tapnum -reset +ldc_z +rev_z +cogen ${CONTROL} ?idle ?idlereverse ?idleforward ?fwdthreshold`,
  capcontrol: `+element +terminal +capacitor +type +ptratio +ctratio +onsetting +offsetting +delay +voltoverride +vmax +vmin
    +delayoff +deadtime +ctphase +ptphase +vbus -eventlog +usermodel -userdata +pctminkvar -reset -controlsignal ${CONTROL}`,
  invcontrol: `+derlist +mode +combimode +vvc_curve1 +hysteresis_offset +voltage_curvex_ref -avgwindowlen +voltwatt_curve -dbvmin
    -dbvmax -argralowv -argrahiv -dynreacavgwindowlen -deltaq_factor -voltagechangetolerance -varchangetolerance
    +voltwattyaxis +rateofchangemode -lpftau -risefalllimit -deltap_factor -eventlog +refreactivepower
    -activepchangetolerance +monvoltagecalc +monbus -monbusesvbase ?voltwattch_curve -wattpf_curve -wattvar_curve
    +vv_refreactivepower +pvsystemlist -vsetpoint -controlmodel ${CONTROL}`,
  capacitor: `+bus1 +bus2 +phases +kvar +kv +conn +cmatrix +cuf +r +xl +harm +numsteps +states ${BRANCH}`,
  reactor: `+bus1 +bus2 +phases +kvar +kv +conn +rmatrix +xmatrix +parallel +r +x +rp +z1 +z2 +z0 +z ?rcurve ?lcurve +lmh
    ${BRANCH}`,
  load: `+phases +bus1 +kv +kw +pf +model +yearly +daily +duty +growth +conn +kvar +rneut -xneut +status -class +vminpu
    +vmaxpu !vminnorm !vminemerg +xfkva +allocationfactor +kva -%mean -%stddev +cvrwatts +cvrvars +kwh +kwhdays +cfactor
    +cvrcurve -numcust +zipv -%seriesrl -relweight +vlowpu -puxharm -xrharm ${SHUNT}`,
  generator: `+phases +bus1 +kv +kw +pf +kvar +model +vminpu +vmaxpu +yearly +daily +duty -dispmode +dispvalue +conn +status
    -class +vpu +maxkvar +minkvar -pvfactor +forceon -kva -mva -xd -xdp -xdpp -h -d -usermodel -userdata -shaftmodel
    -shaftdata +dutystart -debugtrace -balanced -xrdp ?usefuel -fuelkwh -%fuel -%reserve -refuel -dynamiceq -dynout ${SHUNT}
    +rneut -xneut`,
  pvsystem: `+phases +bus1 +kv +irradiance +pmpp +%pmpp +temperature +pf +conn +kvar +kva +%cutin +%cutout +effcurve
    +p-tcurve -%r -%x +model +vminpu +vmaxpu ?balanced ?limitcurrent +yearly +daily +duty +tyearly +tdaily +tduty -class
    -usermodel -userdata -debugtrace +varfollowinverter +dutystart +wattpriority +pfpriority +%pminnovars +%pminkvarmax
    +kvarmax +kvarmaxabs ${DYNAMICS} ${SHUNT} +pctpmpp +kvarlimit`,
  storage: `+phases +bus1 +kv +conn +kw +kvar +pf +kva +%cutin +%cutout ?effcurve +varfollowinverter +kvarmax +kvarmaxabs
    +wattpriority +pfpriority +%pminnovars +%pminkvarmax +kwrated +%kwrated +kwhrated +kwhstored +%stored +%reserve +state
    +%discharge +%charge +%effcharge +%effdischarge +%idlingkw -%idlingkvar -%r -%x +model +vminpu +vmaxpu ?balanced
    ?limitcurrent ?yearly ?daily ?duty ?dispmode ?dischargetrigger ?chargetrigger -timechargetrig -class -dynadll -dynadata
    -usermodel -userdata -debugtrace ${DYNAMICS} ${SHUNT}`,
  loadshape: `+npts +interval +mult +hour -mean -stddev +csvfile +sngfile +dblfile +action +qmult +useactual -pmax +qmax
    +sinterval +minterval +pbase +qbase +pmult +pqcsvfile -memorymapping +interpolation +like ?mode`,
  tshape: '+npts +interval +temp +hour -mean -stddev +csvfile +sngfile +dblfile +sinterval +minterval -action +like',
  xycurve: '+npts +points +yarray +xarray +csvfile +sngfile +dblfile -x -y -xshift -yshift -xscale -yscale +like',
  swtcontrol: `+switchedobj +switchedterm +action +lock -delay +normal +state +reset ${CONTROL} !ratedcurrent`,
  // Protection trips only in a fault, so its curves and settings have no effect.
  fuse: `${SWITCHED} -fusecurve -ratedcurrent -delay +action +normal +state ${CONTROL} -curvemultiplier -interruptingrating`,
  recloser: `${SWITCHED} -numfast -phasefast -phasedelayed -groundfast -grounddelayed -phasetrip -groundtrip -phaseinst
    -groundinst -reset -shots -recloseintervals -delay +action -tdphfast -tdgrfast -tdphdelayed -tdgrdelayed +normal +state
    ${CONTROL} -phfastcurve -phslowcurve -gndfastcurve -gndslowcurve -phfastpickup -gndfastpickup -phinst -gndinst
    -resettime -mechanicaldelay -tdgndfast -tdphslow -tdgndslow -singlephtrip -singlephlockout +lock -eventlog -debugtrace
    !ratedcurrent -interruptingrating -phslowpickup -gndslowpickup`,
  relay: `${SWITCHED} -type -phasecurve -groundcurve -phasetrip -groundtrip -tdphase -tdground -phaseinst -groundinst -reset
    -shots -recloseintervals -delay -overvoltcurve -undervoltcurve -kvbase -47%pickup -46baseamps -46%pickup -46isqt
    -variable -overtrip -undertrip -breakertime +action -z1mag -z1ang -z0mag -z0ang -mphase -mground -eventlog -debugtrace
    -distreverse +normal +state -doc_tiltanglelow -doc_tiltanglehigh -doc_tripsettinglow -doc_tripsettinghigh
    -doc_tripsettingmag -doc_delayinner -doc_phasecurveinner -doc_phasetripinner -doc_tdphaseinner -doc_p1blocking
    ${CONTROL}`,
  energymeter: `-element -terminal -action -option !kvanormal !kvaemerg -peakcurrent -zonelist -localonly -mask -losses
    -linelosses -xfmrlosses -seqlosses -3phaselosses -vbaselosses -phasevoltagereport -int_rate -int_duration -saifi
    -saifikw -saidi -caidi -custinterrupts ${CONTROL}`,
};

export interface DssClass {
  properties: NameList;
  /** Its properties differ between versions, and one that is not listed is passed over. */
  isLenient: boolean;
  /** That of the properties which are not listed. */
  others?: Treatment;
}

/** They measure, or hold data for other kinds of study. */
export const IDLE_CLASSES = ['monitor', 'energymeter', 'sensor', 'fmonitor', 'spectrum', 'tcc_curve', 'priceshape'];
/** They would move settings that the study chooses. */
export const CONTROL_CLASSES =
  'regcontrol capcontrol invcontrol expcontrol storagecontroller gendispatcher pycontrol'.split(' ');
export const PROTECTION_CLASSES = ['fuse', 'recloser', 'relay'];
export const REFUSED_CLASSES = `isource vccs fault upfc upfccontrol espvlcontrol indmach012 gicsource autotrans gicline
  gictransformer vsconverter windgen generic5 equivalent`.split(/\s+/);

function asWholes(kinds: readonly string[], others: Treatment): [string, DssClass][] {
  const properties = new NameList('+enabled +like');
  return kinds.map((kind) => [kind, { properties, isLenient: true, others }]);
}

export const CLASSES = new Map<string, DssClass>([
  // A load that follows a growth shape is refused.
  ...asWholes([...IDLE_CLASSES, 'growthshape', 'dynamicexp'], 'inert'),
  ...asWholes(CONTROL_CLASSES, 'rule'),
  ...asWholes(REFUSED_CLASSES, 'refused'),
  ...Object.entries(PROPERTIES).map(([kind, text]): [string, DssClass] => [
    kind,
    {
      properties: new NameList(text),
      isLenient: [...CONTROL_CLASSES, 'energymeter', ...PROTECTION_CLASSES].includes(kind),
    },
  ]),
]);
