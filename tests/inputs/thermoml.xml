<?xml version="1.0" encoding="UTF-8"?>
<!-- A test fixture: two rows of Proust and Stein (1979) in ThermoML's layout. The uncertainties are made up. -->
<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">
  <Citation><sAuthor>Proust</sAuthor><sAuthor>Stein</sAuthor><yrPubYr>1979</yrPubYr></Citation>
  <Compound><RegNum><nOrgNum>1</nOrgNum></RegNum><sCommonName>tetrafluoromethane</sCommonName></Compound>
  <Compound><RegNum><nOrgNum>2</nOrgNum></RegNum><sCommonName>chlorotrifluoromethane</sCommonName></Compound>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>1</nOrgNum></RegNum></Component>
    <Component><RegNum><nOrgNum>2</nOrgNum></RegNum></Component>
    <Property>
      <nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><Group><ePropName>Vapor or sublimation pressure, kPa</ePropName></Group></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Liquid</ePropPhase></PropPhaseID>
    </Property>
    <PhaseID><ePhase>Liquid</ePhase></PhaseID>
    <PhaseID><ePhase>Gas</ePhase></PhaseID>
    <Constraint>
      <ConstraintID><ConstraintType><eTemperature>Temperature, K</eTemperature></ConstraintType></ConstraintID>
      <nConstraintValue>199.8</nConstraintValue>
    </Constraint>
    <Variable>
      <nVarNumber>1</nVarNumber>
      <VariableID><VariableType><eComponentComposition>Mole fraction</eComponentComposition></VariableType><RegNum><nOrgNum>1</nOrgNum></RegNum></VariableID>
      <VarPhaseID><eVarPhase>Liquid</eVarPhase></VarPhaseID>
    </Variable>
    <NumValues>
      <VariableValue><nVarNumber>1</nVarNumber><nVarValue>0.1192</nVarValue></VariableValue>
      <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>344.7</nPropValue><CombinedUncertainty><nCombExpandUncertValue>2</nCombExpandUncertValue></CombinedUncertainty></PropertyValue>
    </NumValues>
    <NumValues>
      <VariableValue><nVarNumber>1</nVarNumber><nVarValue>0.3617</nVarValue></VariableValue>
      <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>689.5</nPropValue><CombinedUncertainty><nCombExpandUncertValue>4</nCombExpandUncertValue></CombinedUncertainty></PropertyValue>
    </NumValues>
  </PureOrMixtureData>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>1</nOrgNum></RegNum></Component>
    <Component><RegNum><nOrgNum>2</nOrgNum></RegNum></Component>
    <Property>
      <nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><Group><ePropName>Mole fraction</ePropName></Group></PropertyGroup><RegNum><nOrgNum>1</nOrgNum></RegNum></Property-MethodID>
      <PropPhaseID><ePropPhase>Gas</ePropPhase></PropPhaseID>
    </Property>
    <PhaseID><ePhase>Liquid</ePhase></PhaseID>
    <PhaseID><ePhase>Gas</ePhase></PhaseID>
    <Constraint>
      <ConstraintID><ConstraintType><eTemperature>Temperature, K</eTemperature></ConstraintType></ConstraintID>
      <nConstraintValue>199.8</nConstraintValue>
    </Constraint>
    <Variable>
      <nVarNumber>1</nVarNumber>
      <VariableID><VariableType><eComponentComposition>Mole fraction</eComponentComposition></VariableType><RegNum><nOrgNum>2</nOrgNum></RegNum></VariableID>
      <VarPhaseID><eVarPhase>Liquid</eVarPhase></VarPhaseID>
    </Variable>
    <NumValues>
      <VariableValue><nVarNumber>1</nVarNumber><nVarValue>0.6383</nVarValue></VariableValue>
      <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>0.8283</nPropValue></PropertyValue>
    </NumValues>
    <NumValues>
      <VariableValue><nVarNumber>1</nVarNumber><nVarValue>0.8808</nVarValue></VariableValue>
      <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>0.5811</nPropValue></PropertyValue>
    </NumValues>
  </PureOrMixtureData>
</DataReport>
