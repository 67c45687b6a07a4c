# What MEMAZ, FORSAZ and the DSGE model take from files other than the bulletin.
extends: azerbaijan.yaml

sources:   # each delay, in days after the end of a period, is approximate
  national_accounts:
    folder: un-national-accounts
    file: "*national_accounts*.xlsx"
    publisher: United Nations Statistics Division
    url: https://unstats.un.org/unsd/snaama/Downloads
    delay: 365
  tax_ratio:
    folder: wdi-tax-revenue
    file: "*tax_revenue*.csv"
    publisher: World Bank, World Development Indicators
    url: https://data.worldbank.org/indicator/GC.TAX.TOTL.GD.ZS
    delay: 540
  oil_output:
    folder: eia-oil-output
    file: "*PAPR_AJ*.csv"
    publisher: US Energy Information Administration, Short-Term Energy Outlook
    url: https://www.eia.gov/outlooks/steo/data/browser/
    delay: 10

series:
  oil_volume:
    label: Real GDP outside the non-oil sector
    unit: million manat, 2018 prices
    formula: gdp_volume - non_oil_volume
    status: proxy
    why: the bulletin has no oil GDP; the remainder also holds net taxes on products and the chain's non-additivity
  oilq:
    label: Oil output
    unit: million barrels a day
    source: oil_output
    find: PAPR_AJ
    steps: [{window: {from: 2005}}]
  gdp_annual:
    label: Annual nominal GDP
    unit: million manat
    formula: gdp_nominal
    steps: [{aggregate: {by: sum, to: annual}}]
  tax_percent:
    label: Tax revenue over GDP
    unit: percent
    source: tax_ratio
    find: AZE
    steps: [{window: {from: 2008}}]
  taxes_annual: {formula: tax_percent * gdp_annual / 100, label: Annual tax revenue, unit: million manat}
  taxes:
    label: Tax revenue
    unit: million manat
    formula: budget_revenue
    steps: [{benchmark: taxes_annual}]
    status: proxy
    why: taxes are annual; the quarters, and the periods beyond the annual figures, follow budget revenue
