<Bundle xmlns="http://hl7.org/fhir">
  <id id="i" value="b"/>
  <type value="collection"/>
  <entry>
    <resource>
      <Patient>
        <text>
          <status value="generated"/>
          <div xmlns="http://www.w3.org/1999/xhtml">A &amp; B&#160;<b>c</b> <i>d</i>
<pre>  e
 f</pre><!-- g --></div>
        </text>
        <contained>
          <Observation>
            <id value="o"/>
            <valueQuantity>
              <value value="1.0E-22"/>
            </valueQuantity>
          </Observation>
        </contained>
        <contained>
          <ExampleScenario>
            <instance>
              <resourceType value="Patient"/>
            </instance>
          </ExampleScenario>
        </contained>
        <active>
          <extension url="https://example.org/e">
            <valueDecimal value="1.50"/>
          </extension>
        </active>
        <name id="n">
          <text value=" one&#10;two&#13;&#10;&#9;&quot;&lt;&amp;&gt;' é😀"/>
          <given value="A"/>
          <given id="g">
            <extension url="https://example.org/e">
              <valueDecimal value="1.50"/>
            </extension>
          </given>
          <given value="C"/>
        </name>
        <multipleBirthInteger value="2"/>
      </Patient>
    </resource>
  </entry>
</Bundle>
