<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="xlsolubTab" label="Solubility">
        <group id="xlsolubFit" label="Fit">
          <button id="xlsolubFitSelection" label="Fit selection" size="large" imageMso="ChartTypeXYScatterInsertGallery"
                  onAction="XlsolubFitSelection" screentip="Fit selection"
                  supertip="Fit and rank every suitable model on the selected table, or on the table around the active cell. The report goes on new sheets."/>
          <button id="xlsolubFitOneModel" label="Fit one model" size="large" imageMso="ChartTrendline"
                  onAction="XlsolubFitOneModel" screentip="Fit one model"
                  supertip="Report the model that you name, on the selected table. The report goes on new sheets."/>
        </group>
        <group id="xlsolubWorkbooks" label="Workbooks">
          <menu id="xlsolubTemplates" label="New from template" size="large" imageMso="FileNew"
                screentip="New from template" supertip="Open a ready-made workbook to paste your measurements into.">
{templates}
          </menu>
          <button id="xlsolubClearData" label="Clear data" size="large" imageMso="Clear"
                  onAction="XlsolubClearData" screentip="Clear data"
                  supertip="Empty a template's paste area and its molar mass, so that no old point stays among yours."/>
          <button id="xlsolubRepairLinks" label="Repair links" size="large" imageMso="FileLinksToFiles"
                  onAction="XlsolubRepairLinks" screentip="Repair links"
                  supertip="Point SOLUB_ formulas at your copy of xlsolub, if they name a colleague's or show #NAME?."/>
        </group>
        <group id="xlsolubHelp" label="Help">
          <button id="xlsolubCheckInstallation" label="Check installation" size="large" imageMso="AcceptInvitation"
                  onAction="XlsolubCheckInstallation" screentip="Check installation"
                  supertip="Try each kind of function, a template, a fit with its charts, and the help. Each shows pass or FAIL."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
