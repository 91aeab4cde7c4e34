package blocklock.test;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(
              "blocklock.dsp", "blocklock.hw", "blocklock.config", "blocklock.receiver");

  @Test
  void modulesDependOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("dsp")
        .definedBy("blocklock.dsp..")
        .layer("hw")
        .definedBy("blocklock.hw..")
        .layer("config")
        .definedBy("blocklock.config..")
        .layer("receiver")
        .definedBy("blocklock.receiver..")
        .whereLayer("dsp")
        .mayNotAccessAnyLayer()
        .whereLayer("hw")
        .mayNotAccessAnyLayer()
        .whereLayer("config")
        .mayOnlyAccessLayers("dsp")
        .check(PRODUCT);
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("blocklock.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void theMathematicsHasNoFilesSocketsOrThreads() {
    noClasses()
        .that()
        .resideInAPackage("blocklock.dsp..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.nio.file..", "java.net..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Thread.class, java.util.concurrent.Executors.class)
        .check(PRODUCT);
  }

  @Test
  void theReceiverCannotSeeTheSimulator() {
    noClasses()
        .that()
        .resideInAPackage("blocklock.dsp..")
        .and()
        .resideOutsideOfPackage("..simulate..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..simulate..")
        .check(PRODUCT);
    noClasses()
        .that()
        .resideInAPackage("..pipeline..")
        .should()
        .dependOnClassesThat()
        .haveSimpleName("Truth")
        .check(PRODUCT);
  }
}
