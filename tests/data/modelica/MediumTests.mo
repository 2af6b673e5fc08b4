within ;
package MediumTests "Small models that use an exported medium as an engineer would"
  // They run on versions 3.2.3 and 4 of the standard library. tests/export/test_export_openmodelica_models.py gives
  // each one its medium, and checks its results.
  import Modelica.Fluid.Types.Dynamics;
  import Modelica.Fluid.Types.ModelStructure;

  partial model Base "Two pressures, and the saturated enthalpies at each"
    replaceable package Medium = Modelica.Media.Interfaces.PartialTwoPhaseMedium;
    parameter Real pLow = Medium.saturationPressure(273.15);
    parameter Real pHigh = Medium.saturationPressure(298.15);
    parameter Real hBubbleLow = Medium.bubbleEnthalpy(Medium.setSat_p(pLow));
    parameter Real hDewLow = Medium.dewEnthalpy(Medium.setSat_p(pLow));
    parameter Real hBubbleHigh = Medium.bubbleEnthalpy(Medium.setSat_p(pHigh));
    parameter Real hDewHigh = Medium.dewEnthalpy(Medium.setSat_p(pHigh));
  end Base;

  partial model Network "The base of the models that connect components of Modelica.Fluid"
    extends Base;
    inner Modelica.Fluid.System system(
      energyDynamics = Dynamics.FixedInitial, m_flow_start = 0.02, m_flow_small = 1e-4);
  end Network;

  model Functions "A path from liquid through the dome to vapour. Each variable is compared with Python."
    extends Base;
    Real p = pLow + (pHigh - pLow)*time;
    Real h = hBubbleLow - 3e4 + (hDewLow - hBubbleLow + 9e4)*time;
    Medium.ThermodynamicState state = Medium.setState_ph(p, h);
    Medium.SaturationProperties sat = Medium.setSat_p(p);
    Real T = Medium.temperature(state);
    Real rho = Medium.density(state);
    Real s = Medium.specificEntropy(state);
    Real u = Medium.specificInternalEnergy(state);
    Real q = Medium.vapourQuality(state);
    Real cp = Medium.specificHeatCapacityCp(state);
    Real cv = Medium.specificHeatCapacityCv(state);
    Real w = Medium.velocityOfSound(state);
    Real viscosity = Medium.dynamicViscosity(state);
    Real conductivity = Medium.thermalConductivity(state);
    Real prandtl = Medium.prandtlNumber(state);
    Real beta = Medium.isobaricExpansionCoefficient(state);
    Real kappa = Medium.isothermalCompressibility(state);
    Real sigma = Medium.surfaceTension(sat);
    Real TDew = sat.Tsat;
    Real hBubble = Medium.bubbleEnthalpy(sat);
    Real hFromPs = Medium.specificEnthalpy(Medium.setState_ps(p, s));
    Real pFromDT = Medium.pressure(Medium.setState_dT(rho, T));
    Real rhoRate = der(rho);
    Real rhoRateFromSlopes = Medium.density_derp_h(state)*der(p) + Medium.density_derh_p(state)*der(h);
  end Functions;

  model Constants "Properties as constants, as evaluated parameters and in a structural decision"
    replaceable package Medium = Modelica.Media.Interfaces.PartialTwoPhaseMedium;
    constant Real p0 = Medium.saturationPressure(273.15);
    parameter Real d0 = Medium.density_pT(p0, 300) annotation (Evaluate = true);
    parameter Integer n = if d0 > 1 then 3 else 2;
    Real x[n](each start = 1, each fixed = true);
  equation
    der(x) = -x*d0/p0;
  end Constants;

  model ManualTank "The one line of the manual, with the library's defaults"
    replaceable package Medium = Modelica.Media.Interfaces.PartialTwoPhaseMedium;
    inner Modelica.Fluid.System system;
    Modelica.Fluid.Vessels.ClosedVolume tank(redeclare package Medium = Medium, V = 0.01, use_T_start = false);
  end ManualTank;

  model HeatedTank "A closed tank is heated from the dome into the vapour"
    extends Network;
    Modelica.Fluid.Vessels.ClosedVolume tank(
      redeclare package Medium = Medium, V = 0.01, use_portsData = false, use_HeatTransfer = true,
      use_T_start = false, p_start = pLow, h_start = 0.3*hBubbleLow + 0.7*hDewLow);
    Modelica.Thermal.HeatTransfer.Sources.FixedHeatFlow heater(Q_flow = 400);
  equation
    connect(heater.port, tank.heatPort);
  end HeatedTank;

  model TankAtWallTemperature "An ideal heat port prescribes T, so the tool must reduce the index"
    extends Network;
    Modelica.Fluid.Vessels.ClosedVolume tank(
      redeclare package Medium = Medium, V = 0.01, use_portsData = false, use_HeatTransfer = true,
      use_T_start = false, p_start = pLow, h_start = 0.3*hBubbleLow + 0.7*hDewLow);
    Modelica.Thermal.HeatTransfer.Components.HeatCapacitor wall(C = 500, T(start = 273.15));
    Modelica.Thermal.HeatTransfer.Sources.FixedHeatFlow heater(Q_flow = 400);
  equation
    connect(heater.port, wall.port);
    connect(wall.port, tank.heatPort);
  end TankAtWallTemperature;

  model PlainPipe "A pipe whose parameters are all literal numbers"
    replaceable package Medium = Modelica.Media.Interfaces.PartialTwoPhaseMedium;
    inner Modelica.Fluid.System system(energyDynamics = Dynamics.FixedInitial);
    Modelica.Fluid.Sources.MassFlowSource_T source(
      redeclare package Medium = Medium, m_flow = 0.02, T = 320, nPorts = 1);
    Modelica.Fluid.Pipes.DynamicPipe pipe(
      redeclare package Medium = Medium, length = 10, diameter = 0.02, modelStructure = ModelStructure.av_b,
      p_a_start = 1.001e6, p_b_start = 1e6, T_start = 300);
    Modelica.Fluid.Sources.Boundary_pT sink(redeclare package Medium = Medium, p = 1e6, T = 300, nPorts = 1);
  equation
    connect(source.ports[1], pipe.port_a);
    connect(pipe.port_b, sink.ports[1]);
  end PlainPipe;

  partial model HeatedPipe "A pipe at the pressure p is fed with hIn. Its heat flow rises to Q within 50 s."
    extends Network;
    parameter Integer n = 10;
    parameter Real p, hIn, Q;
    Modelica.Fluid.Sources.MassFlowSource_h source(
      redeclare package Medium = Medium, m_flow = 0.02, h = hIn, nPorts = 1);
    Modelica.Fluid.Pipes.DynamicPipe pipe(
      redeclare package Medium = Medium, length = 10, diameter = 0.008, nNodes = n, use_HeatTransfer = true,
      modelStructure = ModelStructure.av_b, use_T_start = false, p_a_start = p + 5e3, p_b_start = p, h_start = hIn);
    Modelica.Fluid.Sources.Boundary_ph sink(redeclare package Medium = Medium, p = p, h = hIn, nPorts = 1);
    Modelica.Thermal.HeatTransfer.Sources.PrescribedHeatFlow heater[n];
    Real hOut = pipe.mediums[n].h;
    Real hOutExpected = hIn + Q/source.m_flow*min(time/50, 1);
  equation
    connect(source.ports[1], pipe.port_a);
    connect(pipe.port_b, sink.ports[1]);
    connect(heater.port, pipe.heatPorts);
    heater.Q_flow = fill(Q/n*min(time/50, 1), n);
  end HeatedPipe;

  model Boiling "Subcooled liquid is boiled and superheated"
    extends HeatedPipe(p = pLow, hIn = hBubbleLow - 1e4, Q = 0.02*(hDewLow - hBubbleLow + 3e4));
  end Boiling;

  model Condensing "Superheated vapour is condensed and subcooled"
    extends HeatedPipe(p = pHigh, hIn = hDewHigh + 3e4, Q = -0.02*(hDewHigh - hBubbleHigh + 4e4));
  end Condensing;

  model GasCooler "Above the critical pressure, a gas is cooled through the peak of cp"
    extends HeatedPipe(
      p = 1.08*Medium.fluidConstants[1].criticalPressure,
      hIn = Medium.specificEnthalpy_pT(p, Medium.fluidConstants[1].criticalTemperature + 50),
      Q = 0.02*(Medium.specificEnthalpy_pT(p, Medium.fluidConstants[1].criticalTemperature - 15) - hIn));
  end GasCooler;

  model SteadyEvaporator "A pipe with a heat transfer correlation starts in its steady state"
    extends Base;
    inner Modelica.Fluid.System system(
      energyDynamics = Dynamics.SteadyStateInitial, m_flow_start = 0.02, m_flow_small = 1e-4);
    Modelica.Fluid.Sources.MassFlowSource_h source(
      redeclare package Medium = Medium, m_flow = 0.02, h = 0.8*hBubbleLow + 0.2*hDewLow, nPorts = 1);
    Modelica.Fluid.Pipes.DynamicPipe pipe(
      redeclare package Medium = Medium, length = 10, diameter = 0.008, nNodes = 5, use_HeatTransfer = true,
      redeclare model HeatTransfer = Modelica.Fluid.Pipes.BaseClasses.HeatTransfer.LocalPipeFlowHeatTransfer,
      modelStructure = ModelStructure.av_b, use_T_start = false, p_a_start = pLow + 2e4, p_b_start = pLow,
      h_start = 0.5*hBubbleLow + 0.5*hDewLow);
    Modelica.Fluid.Sources.Boundary_ph sink(redeclare package Medium = Medium, p = pLow, h = hDewLow, nPorts = 1);
    Modelica.Thermal.HeatTransfer.Sources.FixedTemperature wall[5](each T = 288.15);
  equation
    connect(source.ports[1], pipe.port_a);
    connect(pipe.port_b, sink.ports[1]);
    connect(wall.port, pipe.heatPorts);
  end SteadyEvaporator;

  model Valves "The library's three valves open between two pressures"
    extends Network;
    Modelica.Fluid.Sources.Boundary_pT liquid(redeclare package Medium = Medium, p = pHigh, T = 288.15, nPorts = 2);
    Modelica.Fluid.Sources.Boundary_pT vapour(redeclare package Medium = Medium, p = pHigh, T = 330, nPorts = 1);
    Modelica.Fluid.Sources.Boundary_ph sink(redeclare package Medium = Medium, p = pLow, h = hDewLow, nPorts = 3);
    Modelica.Fluid.Valves.ValveIncompressible a(
      redeclare package Medium = Medium, dp_nominal = 5e5, m_flow_nominal = 0.02, opening = time);
    Modelica.Fluid.Valves.ValveVaporizing b(
      redeclare package Medium = Medium, CvData = Modelica.Fluid.Types.CvTypes.Av, Av = 1e-6, dp_nominal = 5e5,
      m_flow_nominal = 0.02, opening = time);
    Modelica.Fluid.Valves.ValveCompressible c(
      redeclare package Medium = Medium, dp_nominal = 5e5, p_nominal = 2e6, m_flow_nominal = 0.02, rho_nominal = 60,
      opening = time);
    Modelica.Fluid.Sensors.TemperatureTwoPort sensor(redeclare package Medium = Medium);
  equation
    connect(liquid.ports[1], a.port_a);
    connect(liquid.ports[2], b.port_a);
    connect(vapour.ports[1], c.port_a);
    connect(a.port_b, sensor.port_a);
    connect(sensor.port_b, sink.ports[1]);
    connect(b.port_b, sink.ports[2]);
    connect(c.port_b, sink.ports[3]);
  end Valves;

  model Compressor "A displacement compressor with a fixed isentropic efficiency"
    extends Modelica.Fluid.Interfaces.PartialTwoPort;
    input Real volumeFlow;
    Medium.ThermodynamicState suction = Medium.setState_phX(port_a.p, inStream(port_a.h_outflow));
    Real rise = (Medium.isentropicEnthalpy(port_b.p, suction) - suction.h)/0.7;
    Real power = port_a.m_flow*rise;
  equation
    port_a.m_flow = volumeFlow*Medium.density(suction);
    port_a.m_flow + port_b.m_flow = 0;
    port_b.h_outflow = suction.h + rise;
    port_a.h_outflow = inStream(port_b.h_outflow);
  end Compressor;

  model Cycle "A closed cycle starts from rest. Its charge must stay, and its heat flows must balance."
    extends Base;
    inner Modelica.Fluid.System system(energyDynamics = Dynamics.FixedInitial, m_flow_small = 1e-4);
    parameter Integer n = 5;
    parameter Real p0 = Medium.saturationPressure(288.15);
    parameter Real h0 = Medium.specificEnthalpy(Medium.setState_px(p0, 0.2));
    parameter Real dSuction = Medium.dewDensity(Medium.setSat_p(pLow));
    model Exchanger = Modelica.Fluid.Pipes.DynamicPipe(
      redeclare package Medium = Medium, length = 10, diameter = 0.01, nNodes = n, use_HeatTransfer = true,
      redeclare model HeatTransfer =
        Modelica.Fluid.Pipes.BaseClasses.HeatTransfer.ConstantFlowHeatTransfer(alpha0 = 1200),
      use_T_start = false, p_a_start = p0, p_b_start = p0, h_start = h0);
    Exchanger condenser, evaporator;
    Compressor compressor(redeclare package Medium = Medium, volumeFlow = 0.02/dSuction*min(time/10, 1));
    Modelica.Fluid.Valves.ValveIncompressible valve(
      redeclare package Medium = Medium, dp_nominal = 1.5*(pHigh - pLow), m_flow_nominal = 0.02, rho_nominal = 900,
      opening = 1);
    Modelica.Thermal.HeatTransfer.Sources.FixedTemperature outside[n](each T = 295), room[n](each T = 288.15);
    Real charge = sum(condenser.ms) + sum(evaporator.ms);
    Real cooling = sum(evaporator.heatPorts.Q_flow);
    Real imbalance = cooling + compressor.power + sum(condenser.heatPorts.Q_flow);
  equation
    connect(compressor.port_b, condenser.port_a);
    connect(condenser.port_b, valve.port_a);
    connect(valve.port_b, evaporator.port_a);
    connect(evaporator.port_b, compressor.port_a);
    connect(outside.port, condenser.heatPorts);
    connect(room.port, evaporator.heatPorts);
  end Cycle;

  model Inverse "A temperature is given and h is unknown, in one phase"
    extends Base;
    Medium.BaseProperties medium;
  equation
    medium.p = pLow;
    medium.T = 290 + 30*time;
  end Inverse;

  model Rates "Time derivatives of properties that a moving-boundary or a control model asks for"
    extends Base;
    Real p(start = pLow, fixed = true);
    Medium.ThermodynamicState state = Medium.setState_ph(p, 0.5*(hBubbleLow + hDewLow));
    Real q = Medium.vapourQuality(state);
    Real cp = Medium.specificHeatCapacityCp(state);
    Real cpRate = der(cp);
    Real hMiddle = Medium.specificEnthalpy(Medium.setState_px(p, 0.5));
    Real qRate = der(q);
    Real hMiddleRate = der(hMiddle);
  equation
    der(p) = 1e5;
  end Rates;

  model SecondRate "Two differentiations, as a second index reduction or a linearised rate needs"
    extends Base;
    Real p(start = pLow, fixed = true);
    Real d = Medium.density_ph(p, 0.5*(hBubbleLow + hDewLow));
    Real rate = der(d);
    Real change = der(rate);
  equation
    der(p) = 1e5;
  end SecondRate;

  model TwoMedia "Two media are linked into one program"
    replaceable package Medium = Modelica.Media.Interfaces.PartialTwoPhaseMedium;
    Real first = Medium.density_pT(1e6, 330 + time);
    Real second = CO2.density_pT(1e6, 330 + time);
  end TwoMedia;

  model StreamContract "ThermofluidStream asks every medium for this one function beyond the standard library's"
    replaceable package Medium = Modelica.Media.Interfaces.PartialTwoPhaseMedium;
    Medium.ThermodynamicState state = Medium.setState_ph(1e6, 4e5 + 1e4*time);
    Real Xi[Medium.nXi] = Medium.massFraction(state);
  end StreamContract;

  model SaturationByEquations "The standard library lets a model set the saturation properties by two equations"
    extends Base;
    Medium.SaturationProperties sat;
    Real hDew = Medium.dewEnthalpy(sat);
  equation
    sat.psat = pLow + (pHigh - pLow)*time;
    sat.Tsat = Medium.saturationTemperature(sat.psat);
  end SaturationByEquations;

  model WetStates "A pressure passes the critical one, while a vapour fraction passes 0 and 1"
    extends Base;
    Real p = pHigh + (1.3*Medium.fluidConstants[1].criticalPressure - pHigh)*time;
    Real x = 0.5 + 0.6*sin(40*time);
    Medium.ThermodynamicState byPressure = Medium.setState_px(p, x);
    Medium.ThermodynamicState byTemperature = Medium.setState_Tx(150 + 300*time, x);
    Medium.ThermodynamicState bubble = Medium.setBubbleState(Medium.setSat_p(p));
    Medium.ThermodynamicState dew = Medium.setDewState(Medium.setSat_p(p));
  end WetStates;

  model LeavesTheRange "An enthalpy rises until the medium has no state for it"
    replaceable package Medium = Modelica.Media.Interfaces.PartialTwoPhaseMedium;
    Medium.BaseProperties medium;
  equation
    medium.p = 1e6;
    medium.h = 5e5 + 2e6*time;
  end LeavesTheRange;
end MediumTests;
